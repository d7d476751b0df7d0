/**
 * The option for a prompt that a walkthrough's button opens. VS Code focuses a step a moment after it is selected,
 * which would close the prompt unanswered.
 */

export const STAYS_OPEN = { ignoreFocusOut: true } as const;
