// Only what needs another look after a change.
import { Equal } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide, review } from '@/api'
import { BeyondTag } from '@/graph'
import { SignOffLine } from '@/review/Note'
import { MarkButton } from '@/review/ReviewPanel'
import { awaitsRun } from '@/review/useReview'
import { subjectHref } from '@/review/words'
import { href, useStatus } from '@/shell'
import { Card, Empty, Facts, Flow, Shortened, Split, Tag } from '@/ui'
import { FileDifferences } from '../history/FileDifferences'
import { ChangesGraph } from './ChangesGraph'
import { EdgeFacts } from './EdgeFacts'

export function Changes({ whole }: { whole: ide.Review }): ReactNode {
  const { project, run, stages } = useStatus()
  const { changes } = whole
  if (!changes) {
    return <Empty icon={Equal} title="Nothing needs another look">When the project changes after a review, this shows only what differs from what was reviewed.</Empty>
  }
  const lapsed = whole.sign_offs.filter(({ standing }) => standing !== 'current')
  const onGraph = changes.edges.length + changes.states.length > 0
  const revision = whole.outdated.length > 0 ? project.head : (run?.revision ?? project.head)
  return (
    <Split id="review-changes" side="right" size={() => innerWidth * 0.36} pane={onGraph && <ChangesGraph whole={whole} changes={changes} />}>
      <Flow label="Changes">
        {!onGraph && <p className="muted">{awaitsRun(whole) ? 'Which states and edges differ is known only after the next run.' : 'No state or edge needs another look.'}</p>}
        <Shortened list={changes.edges} length={50}>{(some) => some.map((change, index) => <EdgeChange key={change.after?.id ?? index} whole={whole} change={change} />)}</Shortened>
        {changes.states.length > 0 && (
          <Card title="Risk states" about="A state has changed if an edge that leaves it has.">
            <ul className="plain-list stack tight">{changes.states.map((change, index) => <StateChange key={index} change={change} />)}</ul>
          </Card>
        )}
        {changes.requirements.length > 0 && (
          <Card title="Requirements" about="Their words, limits or values differ from those last approved.">
            <ul className="plain-list stack tight">{changes.requirements.map((change, index) => <RequirementChange key={index} change={change} />)}</ul>
          </Card>
        )}
        {lapsed.length > 0 && (
          <Card title="Sign-offs that no longer hold" actions={<a className="button small" href={href('review', { tab: 'sign-off' })}>Go to sign-off</a>}>
            <Facts facts={stages.map(({ id, title }) => {
              const entries = lapsed.filter(({ item }) => item.id === id)
              return [title, entries.length > 0 && entries.map((entry) => <SignOffLine key={entry.number} entry={entry} />)]
            })} />
          </Card>
        )}
        {changes.revision !== revision && <FileDifferences from={changes.revision} to={revision} />}
      </Flow>
    </Split>
  )
}

function ChangeTag({ change: { before, after } }: { change: review.Change }): ReactNode {
  return !after ? <Tag tone="fail">Removed</Tag> : before ? <Tag tone="warn">Changed</Tag> : <Tag tone="accent">New</Tag>
}

function EdgeChange({ whole, change }: { whole: ide.Review; change: review.Change }): ReactNode {
  const { before, after } = change
  const edge = after?.edge ?? before?.edge
  const status = whole.edges.find(({ id }) => id === after?.id)
  const name = after ? <a href={subjectHref(after)}>Edge {after.id}</a> : 'Edge'
  return edge && (
    <Card title={<><ChangeTag change={change} /><span className="review-text">{name} {edge.action}</span>{edge.beyond && <BeyondTag />}</>} actions={status && <MarkButton whole={whole} edge={status} />}>
      <EdgeFacts edge={edge} before={after && before?.edge} />
    </Card>
  )
}

function StateChange({ change }: { change: review.Change }): ReactNode {
  const { before, after } = change
  return (
    <li className="row top">
      <ChangeTag change={change} />
      {after && <a href={href('graph', { state: after.id, overlay: 'changes' })}>{after.id}</a>}
      <code className="grow">{(after ?? before)?.label}</code>
    </li>
  )
}

function RequirementChange({ change }: { change: review.Change }): ReactNode {
  const item = change.after ?? change.before
  return (
    <li className="row top">
      <ChangeTag change={change} />
      <b>{item?.id}</b>
      <span className="grow review-text">{item?.label}</span>
    </li>
  )
}
