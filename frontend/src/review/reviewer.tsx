// Who is reviewing. It is asked once, and kept in this browser or window.
import { UserRound } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { cell, recall, remember, useCell } from '@/cell'
import { Button, Dialog, Field, Input, openDialog } from '@/ui'

export interface Reviewer {
  author: string
  role: string
}

/** The back end's limit on a name or a role. */
const longestName = 200

export const reviewer = cell<Reviewer>({ author: recall('reviewer.author') ?? '', role: recall('reviewer.role') ?? '' })

export function isComplete({ author, role }: Reviewer): boolean {
  return author.trim() !== '' && role.trim() !== ''
}

export function rememberReviewer({ author, role }: Reviewer): void {
  reviewer.set({ author: author.trim(), role: role.trim() })
  remember('reviewer.author', author.trim())
  remember('reviewer.role', role.trim())
}

export function ReviewerFields({ value, onChange }: { value: Reviewer; onChange: (value: Reviewer) => void }): ReactNode {
  return (
    <div className="review-pair">
      <Field label="Name"><Input value={value.author} maxLength={longestName} onChange={(author) => onChange({ ...value, author })} /></Field>
      <Field label="Role"><Input value={value.role} maxLength={longestName} placeholder="Such as safety assessor" onChange={(role) => onChange({ ...value, role })} /></Field>
    </div>
  )
}

function ReviewerDialog({ onClose }: { onClose: () => void }): ReactNode {
  const [typed, setTyped] = useState(reviewer.get())
  return (
    <Dialog title="Who is reviewing?" onClose={onClose} submit={{ label: 'Continue', disabled: !isComplete(typed), run: () => rememberReviewer(typed) }}>
      <p className="muted">Your name and role go with each entry that you add to a review, and into what is exported. You are asked only once.</p>
      <ReviewerFields value={typed} onChange={setTyped} />
    </Dialog>
  )
}

function askForReviewer(): Promise<void> {
  return new Promise((resolve) => openDialog((close) => <ReviewerDialog onClose={() => { close(); resolve() }} />))
}

/** The reviewer, who is asked for if not yet known; null if they would not say. */
export async function knownReviewer(): Promise<Reviewer | null> {
  if (!isComplete(reviewer.get())) await askForReviewer()
  return isComplete(reviewer.get()) ? reviewer.get() : null
}

export function ReviewerButton(): ReactNode {
  const { author, role } = useCell(reviewer)
  return (
    <Button kind="quiet" icon={UserRound} className="review-reviewer" title="Change the reviewer" onClick={() => void askForReviewer()}>
      <span className="ellipsis">{author ? <><bdi>{author}</bdi>, <bdi>{role}</bdi></> : 'Say who you are'}</span>
    </Button>
  )
}
