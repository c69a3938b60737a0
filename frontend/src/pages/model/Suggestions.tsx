import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { ensureSaved, saveRequest } from '@/saving'
import { useStatus } from '@/shell'
import { attempt, Banner, Button } from '@/ui'

/** Changes to the project file that would help, each made by one click. */
export function Suggestions(): ReactNode {
  const { id: project, head } = useStatus().project
  const { data } = useCall('Suggestions', { project })
  const apply = async ({ note, changes }: ide.Suggestion): Promise<void> => {
    await ensureSaved(project)
    await saveRequest(project, note, { method: 'EditForm', request: { project, base: head, note, changes } }, { undoable: true })
  }
  return data?.revision === head && data.list.map((suggestion) => (
    <Banner key={suggestion.kind} strip actions={<Button small onClick={() => attempt(apply(suggestion))}>{suggestion.action}</Button>}>{suggestion.text}</Banner>
  ))
}
