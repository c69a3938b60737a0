import type { ReactNode } from 'react'
import type { browse } from '@/api'
import { ReviewPanel } from '@/review'
import { href } from '@/shell'
import { Facts, Inspector, Section, StateBadge } from '@/ui'
import { Settings } from '../tests/Steps'
import { operatorTitle, outcomes } from './marks'

interface MutantViewProps {
  mutant: browse.Fault
  target: string
  /** The text of its file, once that is there. */
  text: string | undefined
  onClose: () => void
}

export function MutantView({ mutant, target, text, onClose }: MutantViewProps): ReactNode {
  const { id, edge, witness } = mutant
  const { title, state } = outcomes[mutant.outcome]
  return (
    <Inspector title={<>{operatorTitle(mutant.operator)}<StateBadge state={state}>{title}</StateBadge></>} onClose={onClose}>
      <div className="stack">
        {mutant.description ? <p>The fault: {mutant.description}.</p> : <Change mutant={mutant} text={text} />}
        <p><Fate mutant={mutant} target={target} /></p>
      </div>
      {witness && (
        <Section title="Inputs that tell it apart">
          <ol className="code-witness">
            {witness.map(({ reset, input }, index) => <li key={index}>{reset ? 'a reset' : <Settings settings={input} none="no input" />}</li>)}
          </ol>
        </Section>
      )}
      <Facts facts={[['Line', mutant.start.line], ['Edge', edge && <a href={href('graph', { edge })}>{edge}</a>], ['Id', <code key="id">{id}</code>]]} />
      <ReviewPanel subject={{ kind: 'mutant', id, target }} />
    </Inspector>
  )
}

// Enough of a long line to recognise the place.
const context = 18

function Change({ mutant: { start, end, original, replacement, operator }, text }: { mutant: browse.Fault; text: string | undefined }): ReactNode {
  const lines = text?.split('\n') ?? []
  // Columns count bytes.
  const part = (line: number, from: number, to?: number): string => new TextDecoder().decode(new TextEncoder().encode(lines[line - 1] ?? '').slice(from, to))
  const before = part(start.line, 0, start.column - 1).trimStart()
  const after = end ? part(end.line, end.column - 1).trimEnd() : ''
  const version = (sign: string, title: string, changed: ReactNode): ReactNode => (
    <div className="row top">
      <span role="img" aria-label={title} className="mono muted">{sign}</span>
      <code>{before.length > context ? `…${before.slice(-context)}` : before}{changed}{after.length > context ? `${after.slice(0, context)}…` : after}</code>
    </div>
  )
  return (
    <div className="code-change">
      {version('−', 'Original', <del>{original}</del>)}
      {version('+', 'Mutant', <ins>{operator === 'deletion' ? '/* deleted */' : replacement}</ins>)}
    </div>
  )
}

function Fate({ mutant: { outcome, killed_by: test, boundary, witness, inside_hypotheses: inside }, target }: { mutant: browse.Fault; target: string }): ReactNode {
  if (outcome === 'killed') {
    const link = <a href={href('tests', { test, target })}>{test}</a>
    return boundary ? <>Killed by the boundary test {link}. The method’s tests alone would have missed it.</> : <>Killed by test {link}, which fails with this fault and passes without it.</>
  }
  if (outcome === 'equivalent') return 'Proved equivalent: compared symbolically over every state that inputs and resets can reach, it answers every input as the original does. No test could tell them apart.'
  if (!witness) return 'No test noticed this fault, although some inputs would show it. The suite or the harness is at fault.'
  return inside
    ? 'No test noticed it. It lies inside the hypotheses, so the suite or its harness is at fault.'
    : 'No test noticed it. It lies outside the hypotheses, for which the suite promises nothing, and no boundary test meets it.'
}
