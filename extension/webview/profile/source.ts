/** For a page of its own, which has no editor to go to: shows a source file with the cycles of its lines. */

import type { FullProfile, LineCost, Placed } from '../../../simulator/profile/model';
import type { PageData } from '../../../simulator/profile/page-data';
import { shortPlace } from '../../../simulator/profile/words';
import { describeStalls } from '../../../simulator/timing/stalls';
import { html } from '../elements';
import { button, withShare } from './parts';

/** So many lines are shown on each side of the one that was asked for. */
const AROUND = 1500;

export function sourceViewer(
  shownProfile: () => FullProfile | undefined,
  sources: PageData['sources'] = [],
): (place: Placed) => void {
  const texts = new Map(sources);
  const dialog = html('dialog', { 'aria-label': 'Source' });
  document.body.append(dialog);
  dialog.addEventListener('click', ({ target }) => target === dialog && dialog.close());
  return (place) => {
    const { file, line = 1 } = place;
    const profile = shownProfile();
    if (file === undefined || !profile) return;
    const costs = new Map<number, LineCost>(
      profile.lines.filter((cost) => cost.file === file).map((cost) => [cost.line, cost]),
    );
    const first = Math.max(1, line - AROUND);
    const rows = (texts.get(file) ?? []).slice(first - 1, line + AROUND).map((text, index) => {
      const cost = costs.get(first + index);
      const cells = [
        cost ? withShare(cost.cycles - cost.stalls.sleep, profile.cycles - profile.stalls.sleep) : '',
        String(first + index),
        text,
      ];
      const attributes = { 'aria-current': first + index === line, title: cost ? describeStalls(cost.stalls) : '' };
      return html('tr', attributes, ...cells.map((cell) => html('td', {}, cell)));
    });
    const listing =
      rows.length > 0 ? html('table', {}, ...rows) : html('p', {}, `${file} was not found when this page was made.`);
    dialog.replaceChildren(
      html(
        'header',
        {},
        html('h2', { class: 'grow' }, shortPlace(place)),
        button('Close', () => dialog.close()),
      ),
      html('div', { class: 'listing', tabindex: 0 }, listing),
    );
    dialog.showModal();
    rows[line - first]?.scrollIntoView({ block: 'center' });
  };
}
