import type { Call, SaveRequest } from './edits'

/** The request that takes back the revision which a saved request made. Later changes to other files stay. */
export async function reversalOf(project: number, sent: SaveRequest, made: number | undefined, call: Call): Promise<SaveRequest> {
  const revisions = await call('Revisions', { project })
  // An edit of a form does not tell its revision. The list has the newest first.
  const revision = revisions.findLast(({ id, note }) => id === made || (sent.method === 'EditForm' && id > sent.request.base && note === sent.request.note))
  if (!revision) throw new Error('That change is not in the history, so it cannot be undone.')
  const [{ files: before }, { files: after }] = await Promise.all([call('RevisionSources', { revision: revision.parent }), call('RevisionSources', { revision: revision.id })])
  const write = Object.fromEntries(Object.entries(before).filter(([name, text]) => after[name] !== text))
  return { method: 'Save', request: { project, base: revision.id, write, remove: Object.keys(after).filter((name) => !(name in before)), note: `Undid “${revision.note}”` } }
}
