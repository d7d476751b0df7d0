/** The part of the library that asks what other hardware would buy. */

export { formatSuggestions, SUGGESTION_FORMATS, type SuggestionFormat } from './format';
export { type SuggestOptions, suggest } from './suggest';
export type { Candidate, InMemoryGroup, Site, Suggestions } from './suggestions';
export { type NamedGroup, WhatIf, type WhatIfOptions } from './what-if';
export { type Change, parseWhatIf } from './what-if-text';
