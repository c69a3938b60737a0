import { Check, Flag, History, MessageSquare } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { review } from '@/api'
import { Button, Card, classes, Dialog, Field, formatTime, openDialog, Tag, TextArea } from '@/ui'
import { knownReviewer } from './reviewer'
import { useAddEntry, type Thread } from './useReview'
import { decisions, subjectHref, subjectName } from './words'
import './review.css'

/** The back end's limit on a text. */
export const longestText = 20_000

export function Byline({ entry: { author, role, time } }: { entry: review.Entry }): ReactNode {
  return <span className="review-byline small muted"><b><bdi>{author}</bdi></b>{role && <>, <bdi>{role}</bdi></>} · {formatTime(time)}</span>
}

/** Says that an entry speaks of something that the run no longer holds in that form. */
export function Lapsed({ entry: { standing } }: { entry: review.Entry }): ReactNode {
  return standing !== 'current' && <Tag tone="warn"><History />{standing === 'gone' ? 'No longer in the run' : 'Out of date'}</Tag>
}

export function NoteText({ text }: { text?: string }): ReactNode {
  return text && <p className="review-text" dir="auto">{text}</p>
}

export function SubjectLink({ entry: { item, now } }: { entry: review.Entry }): ReactNode {
  return now ? <a href={subjectHref(now)}>{subjectName(now)}</a> : subjectName(item)
}

interface NoteProps {
  note: Thread['notes'][number]
  /** Names what the note is about, for a list of notes on several subjects. */
  withSubject?: boolean
  readOnly?: boolean
}

/** A comment, or a finding with its resolution. */
export function Note({ note, withSubject, readOnly }: NoteProps): ReactNode {
  const add = useAddEntry()
  const finding = 'open' in note ? note : null
  const askHow = async (): Promise<void> => {
    const resolve = (text: string): Promise<boolean> => add({ type: 'resolve', subject: note.item, finding: note.number, text })
    if (await knownReviewer()) openDialog((close) => <ResolveDialog finding={note} resolve={resolve} onClose={close} />)
  }
  return (
    <li className={classes('review-note stack tight', finding?.open && 'open')}>
      <div className="row wrap review-note-head">
        {finding && <Tag tone={finding.open ? 'fail' : 'pass'}>{finding.open ? <Flag /> : <Check />}Finding {note.number}, {finding.open ? 'open' : 'resolved'}</Tag>}
        {withSubject && <b><SubjectLink entry={note} /></b>}
        <Lapsed entry={note} />
        {finding?.open && !readOnly && <Button small className="review-end" aria-label={`Resolve finding ${note.number}`} onClick={() => void askHow()}>Resolve…</Button>}
      </div>
      {withSubject && <p className="muted small ellipsis" title={note.item.label}>{note.item.label}</p>}
      <NoteText text={note.text} />
      <Byline entry={note} />
      {finding?.resolution && (
        <div className="review-resolution stack tight">
          <NoteText text={finding.resolution.text} />
          <span className="small">
            <span className="muted">{finding.open ? 'Open again, as its subject changed after it was resolved by' : 'Resolved by'}</span> <Byline entry={finding.resolution} />
          </span>
        </div>
      )}
    </li>
  )
}

function ResolveDialog({ finding, resolve, onClose }: { finding: review.Entry; resolve: (text: string) => Promise<boolean>; onClose: () => void }): ReactNode {
  const [text, setText] = useState('')
  return (
    <Dialog title={`Resolve finding ${finding.number}`} width={520} onClose={onClose} submit={{ label: 'Resolve', disabled: !text.trim(), run: () => resolve(text) }}>
      <div className="review-note open"><NoteText text={finding.text} /></div>
      <Field label="How was it resolved?" hint="The finding stays in the history, and opens again if its subject changes.">
        <TextArea value={text} maxLength={longestText} onChange={setText} />
      </Field>
    </Dialog>
  )
}

/** A sign-off. Its decision has a colour only while it is valid. */
export function SignOffLine({ entry }: { entry: review.Entry }): ReactNode {
  const { label, tone } = decisions[entry.decision ?? 'rejected']
  return (
    <div className="stack tight">
      <div className="row wrap">
        {entry.standing === 'current' ? <Tag tone={tone}>{label}</Tag> : <Tag tone="warn"><History />Out of date, was {label.toLowerCase()}</Tag>}
        <Byline entry={entry} />
      </div>
      <NoteText text={entry.text} />
    </div>
  )
}

/** How many findings are open and how many comments there are, where there are any. */
export function ThreadCounts({ thread: { comments, openFindings } }: { thread: Thread }): ReactNode {
  return (
    <>
      {openFindings > 0 && <Tag tone="fail"><Flag role="img" aria-label="Open findings:" />{openFindings}</Tag>}
      {comments > 0 && <Tag tone="accent"><MessageSquare role="img" aria-label="Comments:" />{comments}</Tag>}
    </>
  )
}

/** Notes on several subjects; nothing if there are none. */
export function NotesCard({ title, notes, readOnly }: { title: string; notes: Thread['notes']; readOnly?: boolean }): ReactNode {
  return notes.length > 0 && (
    <Card title={<>{title} <Tag>{notes.length}</Tag></>}>
      <ul className="plain-list review-notes" aria-label={title}>{notes.map((note) => <Note key={note.number} note={note} withSubject readOnly={readOnly} />)}</ul>
    </Card>
  )
}
