import { useState, type ReactNode } from 'react'
import type { ide, review } from '@/api'
import { longestText, SignOffLine } from '@/review/Note'
import { isComplete, rememberReviewer, reviewer, ReviewerFields } from '@/review/reviewer'
import { useAddEntry, type NewEntry } from '@/review/useReview'
import { decisions } from '@/review/words'
import { useStatus } from '@/shell'
import { Banner, Button, Card, Dialog, Field, Flow, lookOf, openDialog, plural, Segmented, StateBadge, Table, TextArea } from '@/ui'

export function validSignOffs(whole: ide.Review, stage: string): review.Entry[] {
  return whole.sign_offs.filter(({ item, standing }) => item.id === stage && standing === 'current')
}

export function SignOffs({ whole }: { whole: ide.Review }): ReactNode {
  const { stages, run, read_only } = useStatus()
  const add = useAddEntry()
  const signOffs = (stage: ide.Stage): ReactNode => {
    const entries = whole.sign_offs.filter(({ item }) => item.id === stage.id)
    return entries.length > 0 ? <div className="stack tight">{entries.map((entry) => <SignOffLine key={entry.number} entry={entry} />)}</div> : <span className="muted">None</span>
  }
  const button = (stage: ide.Stage): ReactNode => {
    const outdated = whole.outdated.includes(stage.id)
    const rejectOnly = read_only && (outdated || run?.withheld === true)
    const open = (): void => openDialog((close) => <SignOffDialog whole={whole} stage={stage} rejectOnly={rejectOnly} add={add} onClose={close} />)
    return <Button small disabled={stage.state === 'not_run' || (outdated && !read_only)} aria-label={`Sign off ${stage.title}`} onClick={open}>Sign off…</Button>
  }
  return (
    <Flow label="Sign-off">
      <Card flush>
        <Table
          label="Sign-offs" rows={stages} rowKey={({ id }) => id}
          columns={[
            { title: 'Stage', width: '36%', cell: ({ title, about }) => <><b>{title}</b><p className="muted small">{about}</p></> },
            { title: 'Result', width: 130, cell: ({ state }) => <StateBadge state={state} /> },
            { title: 'Sign-offs', cell: signOffs },
            { title: 'Sign off', untitled: true, width: 100, cell: button },
          ]}
        />
      </Card>
    </Flow>
  )
}

interface SignOffProps {
  whole: ide.Review
  stage: ide.Stage
  rejectOnly: boolean
  add: (entry: NewEntry) => Promise<boolean>
  onClose: () => void
}

function SignOffDialog({ whole, stage, rejectOnly, add, onClose }: SignOffProps): ReactNode {
  const [signer, setSigner] = useState(reviewer.get())
  // No decision is made for the signer.
  const [decision, setDecision] = useState<review.Decision | ''>('')
  const [text, setText] = useState('')
  const cautions = [
    stage.state !== 'passed' && `The result of this stage is “${lookOf(stage.state).label}”.`,
    stage.id === 'reference' && whole.edges_left > 0 && `${plural(whole.edges_left, 'edge has', 'edges have')} not been reviewed.`,
    whole.open_findings > 0 && `${plural(whole.open_findings, 'finding is', 'findings are')} still open.`,
    rejectOnly && 'Its results cannot be relied on, so it can only be rejected.',
  ].filter(Boolean)
  const offered = (Object.keys(decisions) as review.Decision[]).filter((value) => !rejectOnly || value === 'rejected')
  const needsText = decision === 'approved_with_remarks' || decision === 'rejected'
  const sign = (): Promise<boolean> => {
    rememberReviewer(signer)
    return add({ type: 'sign_off', subject: { kind: 'stage', id: stage.id }, decision: decision || undefined, text })
  }
  return (
    <Dialog
      title={`Sign off ${stage.title}`} width={560} onClose={onClose}
      submit={{ label: 'Sign off', disabled: !isComplete(signer) || !decision || (needsText && !text.trim()), run: sign }}
    >
      <p className="review-text">{stage.summary}</p>
      {cautions.length > 0 && <Banner tone="warn">{cautions.join(' ')}</Banner>}
      <ReviewerFields value={signer} onChange={setSigner} />
      <div className="field review-decision">
        <span className="field-label">Decision</span>
        <Segmented<review.Decision | ''> label="Decision" value={decision} onChange={setDecision} options={offered.map((value) => ({ value, label: decisions[value].label }))} />
      </div>
      <Field label={needsText ? 'Remarks' : 'Remarks (optional)'} hint="A sign-off holds for exactly these results. A later one of yours replaces it; both stay in the history.">
        <TextArea value={text} maxLength={longestText} onChange={setText} />
      </Field>
    </Dialog>
  )
}
