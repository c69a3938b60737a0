import type { ReactNode } from 'react'
import type { review } from '@/api'
import { Guard, Readings, Terms } from '@/graph'
import { termsOf } from '@/graph/Terms'
import { Facts } from '@/ui'

/** Shows its children, unless the text has changed. */
function Compared({ now, before = now, children }: { now: string; before?: string; children?: ReactNode }): ReactNode {
  return before === now ? children : (
    <div className="review-compared">
      <span className="muted small">was</span><Terms text={before} other={now} earlier />
      <span className="muted small">now</span><Terms text={now} other={before} />
    </div>
  )
}

function Assignments({ text }: { text: string }): ReactNode {
  const readings = termsOf(text).map((part) => {
    const [, name = '', value = part] = /^(\w+'?)=(.*)$/.exec(part) ?? []
    return { name, value }
  })
  return <Readings list={text === '-' ? [] : readings} />
}

const updatesOf = ({ updates = '-' }: review.Edge): string => updates.replaceAll(' := ', "'=").replaceAll('\n', ' ')
const scanOf = ({ ends_scan }: review.Edge): string => (ends_scan ? 'ends with this step' : 'goes on')

/** An edge in value names. Given its earlier form, it shows what differs. */
export function EdgeFacts({ edge, before }: { edge: review.Edge; before?: review.Edge }): ReactNode {
  const state = (id: string, phases: string, earlier?: string): ReactNode => (
    <div className="review-state"><b>{id}</b><Compared now={phases} before={earlier}>{phases !== id && <Assignments text={phases} />}</Compared></div>
  )
  return (
    <div className="review-edge">
      <Facts
        facts={[
          ['Action', before && before.action !== edge.action && <Compared now={edge.action} before={before.action} />],
          ['In state', state(edge.from, edge.from_phases, before?.from_phases)],
          ['When', edge.guard && <Compared now={edge.guard} before={before?.guard}><Guard text={edge.guard} /></Compared>],
          ['It sends', <Compared now={edge.command} before={before?.command}><Assignments text={edge.command} /></Compared>],
          ['It computes', (edge.updates || before?.updates) && <Compared now={updatesOf(edge)} before={before && updatesOf(before)}><Assignments text={updatesOf(edge)} /></Compared>],
          ['The scan', (edge.ends_scan || before?.ends_scan) && <Compared now={scanOf(edge)} before={before && scanOf(before)}>{scanOf(edge)}</Compared>],
          ['And goes to', state(edge.to, edge.to_phases, before?.to_phases)],
        ]}
      />
    </div>
  )
}
