import { Check, Flag, MessageSquare, Undo2 } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import type { ide, review } from '@/api'
import { recall, remember } from '@/cell'
import { useStatus } from '@/shell'
import { attempt, Button, Loaded, Section, Tag, TextArea } from '@/ui'
import { Byline, longestText, Note } from './Note'
import { awaitsRun, subjectKey, threadOf, useAddEntry, useReview, type Subject } from './useReview'
import { edgeLook, subjectName } from './words'

/** The review of one subject, for the end of an inspector. */
export function ReviewPanel({ subject }: { subject: Subject }): ReactNode {
  return (
    <Section title="Review">
      <Loaded query={useReview()}>
        {(whole) => {
          const edge = subject.kind === 'edge' && whole.edges.find(({ id }) => id === subject.id)
          return (
            <div className="stack review-panel">
              {edge && <div className="row wrap"><EdgeStanding whole={whole} edge={edge} /><MarkButton whole={whole} edge={edge} /></div>}
              <Discussion whole={whole} subject={subject} />
            </div>
          )
        }}
      </Loaded>
    </Section>
  )
}

interface EdgeProps {
  whole: ide.Review
  edge: review.EdgeStatus
}

export function EdgeStanding({ whole, edge }: EdgeProps): ReactNode {
  const { label, tone, icon: Icon } = edgeLook(whole, edge)
  return (
    <>
      <Tag tone={tone}><Icon />{label}</Tag>
      {edge.mark && <Byline entry={edge.mark} />}
    </>
  )
}

export function MarkButton({ whole, edge }: EdgeProps): ReactNode {
  const add = useAddEntry()
  return !awaitsRun(whole) && (
    <Button small className="review-end" icon={edge.reviewed ? Undo2 : Check} onClick={() => attempt(add({ type: edge.reviewed ? 'unmark' : 'mark', subject: edge }))}>
      {edge.reviewed ? 'Take back' : 'Mark as reviewed'}
    </Button>
  )
}

/** The comments and findings on a subject, and a box to add one. */
export function Discussion({ whole, subject }: { whole: ide.Review; subject: Subject }): ReactNode {
  const { notes } = threadOf(whole, subject)
  const draftKey = `note.${useStatus().project.id}.${subjectKey(subject)}`
  return (
    <>
      {notes.length > 0 && <ul className="plain-list review-notes" aria-label="Comments and findings">{notes.map((note) => <Note key={note.number} note={note} />)}</ul>}
      <Composer key={draftKey} draftKey={draftKey} subject={subject} />
    </>
  )
}

/** What is typed outlasts a change of subject, and a crash. */
function Composer({ subject, draftKey }: { subject: Subject; draftKey: string }): ReactNode {
  const add = useAddEntry()
  const [text, setText] = useState(() => recall(draftKey) ?? '')
  const [busy, setBusy] = useState(false)
  const keep = (typed: string): void => {
    setText(typed)
    remember(draftKey, typed || null)
  }
  const send = async (type: review.Type): Promise<void> => {
    setBusy(true)
    await attempt(async () => (await add({ type, subject, text })) && keep(''))
    setBusy(false)
  }
  const disabled = busy || !text.trim()
  return (
    <div className="stack review-composer">
      <TextArea
        aria-label={`Comment or finding on ${subjectName(subject)}`} placeholder="Write a comment or a finding" rows={2} dir="auto"
        value={text} maxLength={longestText} readOnly={busy} onChange={keep}
      />
      <div className="row wrap">
        <Button small icon={MessageSquare} disabled={disabled} onClick={() => void send('comment')}>Comment</Button>
        <Button small icon={Flag} disabled={disabled} title="A finding stays open until somebody resolves it" onClick={() => void send('raise')}>Raise a finding</Button>
      </div>
    </div>
  )
}
