import type { ReactNode } from 'react'
import type { review } from '@/api'
import { Guard, Readings } from '@/graph'
import { classes, Facts } from '@/ui'

/** A text in pieces: a guard's conditions, or the assignments of phases and commands. */
const partsOf = (text: string): string[] => text.split(/ [&|] /.test(text) ? / (?=[&|] )/ : / (?=\w+=)/)
const bare = (part: string): string => part.replace(/^[&|] |[()]/g, '')

/** What is not in the other text stands out. */
function Terms({ text, other, earlier }: { text: string; other: string; earlier?: boolean }): ReactNode {
  const others = new Set(partsOf(other).map(bare))
  return (
    <code className={classes('review-terms', earlier && 'earlier')}>
      {partsOf(text).map((part, index) => {
        const Part = others.has(bare(part)) ? 'span' : earlier ? 'del' : 'ins'
        return <span key={index}><Part>{part}</Part>{' '}</span>
      })}
    </code>
  )
}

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
  const readings = partsOf(text).map((part) => {
    const [, name = '', value = part] = /^(\w+)=(.*)$/.exec(part) ?? []
    return { name, value }
  })
  return <Readings list={text === '-' ? [] : readings} />
}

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
          ['And goes to', state(edge.to, edge.to_phases, before?.to_phases)],
        ]}
      />
    </div>
  )
}
