import { Dices } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { Readings } from '@/graph'
import { useCommands } from '@/shell'
import { Banner, Button, classes, CommitInput, ErrorView, Field, formatNumber, Loading, plural, Section, Table, Tag, type Column } from '@/ui'
import { Bench } from './Bench'
import { Taken } from './History'
import { changeWalks, useWalks, type LoopMove as Move, type Walks } from './walks'

/** Takes the moves with equal probability, as the nominal chain does, and an outcome by its own. */
function draw(moves: ide.LoopMove[]): Move | undefined {
  const move = moves[Math.floor(Math.random() * moves.length)]
  let left = Math.random()
  const outcome = move?.outcomes.find(({ probability }) => (left -= probability) < 0) ?? move?.outcomes.at(-1)
  return move && outcome && { move, outcome }
}

export function ClosedLoop({ run, graph, walksKey }: { run: number; graph: ide.Graph; walksKey: string }): ReactNode {
  const walk = useWalks(walksKey).loop
  const onChange = (loop: Walks['loop']): void => changeWalks(walksKey, { loop })
  const last = walk.moves.at(-1)
  const { data: here, error, isPlaceholderData: stale, refetch } = useCall('WalkLoop', { run, state: last?.outcome.state ?? walk.start }, { fixed: true, keep: true })
  // The moves on show belong to the state before until the answer is there.
  const take = (chosen: Move | undefined): void => {
    if (chosen && !stale) onChange({ ...walk, moves: [...walk.moves, chosen] })
  }
  const atRandom = (): void => take(draw(here?.moves ?? []))
  useCommands([{ id: 'simulator.random', title: 'Take a random move', icon: Dices, keys: 'F10', repeatable: true, run: atRandom }])
  const columns: Column<Move & { number: number }>[] = [
    { title: 'Step', width: 48, cell: ({ number }) => number },
    { title: 'Who', cell: ({ move }) => <Tag tone={move.step ? 'accent' : 'neutral'}>{move.step ? 'Supervisor' : 'Environment'}</Tag> },
    { title: 'Action', cell: ({ move }) => (move.step?.edge ? <Taken graph={graph} step={move.step} /> : <span className="mono">{move.action || '–'}</span>) },
    { title: 'Probability', align: 'right', cell: ({ outcome }) => formatNumber(outcome.probability) },
    { title: 'What changes', cell: ({ outcome }) => <Readings list={outcome.changes} none="Nothing" /> },
  ]
  const startAt = (text: string): boolean => {
    const valid = /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= (here?.initial ?? 1)
    if (valid) onChange({ start: Number(text) - 1, moves: [] })
    return valid
  }
  const changed = new Set(last?.outcome.changes.map(({ name }) => name))
  const history = (
    <div className="scroll" tabIndex={0} role="group" aria-label="History">
      {walk.moves.length === 0 ? <p className="muted padded">The steps will be listed here.</p> : (
        <Table label="Steps" rows={walk.moves.map((move, index) => ({ ...move, number: index + 1 }))} rowKey={({ number }) => String(number)} selected={String(walk.moves.length)} columns={columns} />
      )}
    </div>
  )
  return (
    <Bench
      graph={graph} path={walk.moves.flatMap(({ move }, index) => (move.step?.edge ? [{ edge: move.step.edge, step: index + 1 }] : []))} current={here && (here.risk_state || null)}
      step={walk.moves.length} onRewind={(to) => onChange({ ...walk, moves: walk.moves.slice(0, to) })} history={history}
      forward={<Button icon={Dices} repeatable title="Take a random move (F10)" disabled={!here?.moves.length} aria-disabled={stale} onClick={atRandom}>Random</Button>}
    >
      {error ? <><ErrorView error={error} /><div><Button onClick={() => refetch()}>Try again</Button></div></> : !here ? <Loading>Building the closed loop…</Loading> : (
        <>
          {here.initial > 1 && walk.moves.length === 0 && <Field label={`Initial state, from 1 to ${here.initial}`}><CommitInput value={String(walk.start + 1)} onCommit={startAt} /></Field>}
          <Section title="Pick what happens next">
            {here.moves.length === 0 && <Banner tone="neutral">Nothing more can happen here. Step back to try another way.</Banner>}
            <div className="stack" role="group" aria-label="Moves" aria-busy={stale}>
              {here.moves.map((move, index) => <Choice key={index} move={move} stale={stale} onPick={(outcome) => take({ move, outcome })} />)}
            </div>
            {here.omitted > 0 && <p className="muted">{plural(here.omitted, 'more outcome is', 'more outcomes are')} not listed.</p>}
          </Section>
          <Section title="The world now">
            <dl className="facts mono">
              {here.values.map(({ name, value }) => <div key={name} className={classes('simulator-value', changed.has(name) && 'changed')}><dt>{name}</dt><dd>{value}</dd></div>)}
            </dl>
          </Section>
        </>
      )}
    </Bench>
  )
}

function Choice({ move, stale, onPick }: { move: ide.LoopMove; stale: boolean; onPick: (outcome: ide.LoopOutcome) => void }): ReactNode {
  return (
    <div className="stack tight" role="group" aria-label={move.action || 'Unnamed move'}>
      <div className="row"><code className="grow"><b>{move.action || 'Unnamed move'}</b></code><Tag tone={move.step ? 'accent' : 'neutral'}>{move.step ? 'Supervisor' : 'Environment'}</Tag></div>
      {move.outcomes.map((outcome, index) => (
        <button key={index} type="button" className="simulator-outcome" aria-disabled={stale} onClick={() => onPick(outcome)}>
          <span className="grow"><Readings list={outcome.changes} none="Nothing changes" /></span>
          <span className="number muted small">{formatNumber(100 * outcome.probability)}%</span>
        </button>
      ))}
    </div>
  )
}
