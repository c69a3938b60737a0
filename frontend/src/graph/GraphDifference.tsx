import { useEffect, useMemo, useRef, useState, type ReactNode } from 'react'
import type { ide } from '@/api'
import { Checkbox, plural, Shortened, Split } from '@/ui'
import { differenceOf, isDifferent, type Names, type Pair } from './difference'
import { Legend } from './Legend'
import { indexOf } from './parts'
import { Phases } from './phases'
import { BeyondTag, showEffect } from './Reaction'
import { RiskGraph } from './RiskGraph'
import { Terms } from './Terms'
import type { Marks, Selection } from './types'
import { showReadings } from './values'

type Graphs = readonly [ide.Graph, ide.Graph]

const isBeyond = ({ versions }: Pair): boolean => versions.every((edge) => !edge || edge.beyond)

/** Two graphs, in one drawing or side by side, above the list of what differs. */
export function GraphDifference({ graphs, names, sideBySide }: { graphs: Graphs; names: Names; sideBySide: boolean }): ReactNode {
  const [[before, after], [first, second]] = [graphs, names]
  const { union, marks, legend, pairs } = useMemo(() => differenceOf(before, after, [first, second]), [before, after, first, second])
  const [chosen, setChosen] = useState<Pair | undefined>()
  const [beyond, setBeyond] = useState(false)
  const different = useMemo(() => pairs.filter(isDifferent), [pairs])
  const further = different.filter(isBeyond)
  const listed = [...different.filter((pair) => !isBeyond(pair)), ...(beyond ? further : [])]
  const choose = (selection: Selection, idsOf: (pair: Pair) => (string | undefined)[]): void =>
    setChosen(selection?.kind === 'edge' ? pairs.find((pair) => idsOf(pair).includes(selection.id)) : undefined)
  const asSelection = (id: string | undefined): Selection => (id === undefined ? null : { kind: 'edge', id })
  const marksOn = (side: number): Marks => ({
    edges: Object.fromEntries(listed.flatMap(({ versions, ids }) => (versions[side] ? [[versions[side].id, marks.edges[(side === 0 && ids[1]) || ids[0]]]] : []))),
  })

  const list = (
    <>
      <Legend marks={legend} actions={further.length > 0 && <Checkbox checked={beyond} onChange={setBeyond}>And {further.length} beyond the model</Checkbox>}>
        <b>{different.length === 0 ? 'No edge differs.' : `${plural(different.length - further.length, 'difference')}${further.length > 0 ? ' in what the world reaches' : ''}.`}</b>
        {showReadings(before.otherwise) !== showReadings(after.otherwise) && ' The command on other inputs differs.'}
      </Legend>
      <div className="scroll" tabIndex={0} role="group" aria-label="Differences">
        <Shortened list={chosen && !listed.slice(0, 50).includes(chosen) ? [chosen, ...listed.filter((pair) => pair !== chosen)] : listed} length={50}>
          {(some) => some.map((pair) => <PairView key={pair.ids[0]} pair={pair} graphs={graphs} names={names} chosen={pair === chosen} onChoose={() => setChosen(pair)} />)}
        </Shortened>
      </div>
    </>
  )
  return (
    <Split id="graph-differences" side="bottom" size={() => innerHeight * 0.36} pane={list}>
      {sideBySide ? (
        <div className="graph-sides">
          {graphs.map((graph, side) => (
            <div key={side} className="fill">
              <h2>{names[side]}</h2>
              <RiskGraph
                graph={graph} label={`Graph of policy ${names[side]}`} beyond={beyond} marks={marksOn(side)}
                selection={asSelection(chosen?.versions[side]?.id)} onSelect={(selection) => choose(selection, ({ versions }) => [versions[side]?.id])}
              />
            </div>
          ))}
        </div>
      ) : (
        <RiskGraph graph={union} label="The difference of the graphs" beyond={beyond} marks={marks} selection={asSelection(chosen?.ids[0])} onSelect={(selection) => choose(selection, ({ ids }) => ids)} />
      )}
    </Split>
  )
}

const partNames = { action: 'another action', guard: 'another guard', command: 'another command', target: 'another next state' }

function summaryOf({ versions, differs }: Pair, names: Names): string {
  if (versions.includes(undefined)) return `Only ${names[versions[0] ? 0 : 1]} has this reaction`
  return differs.length === 0 ? 'Both react alike' : `${names[1]} has ${new Intl.ListFormat('en-GB').format(differs.map((part) => partNames[part]))}`
}

function PairView({ pair, graphs, names, chosen, onChoose }: { pair: Pair; graphs: Graphs; names: Names; chosen: boolean; onChoose: () => void }): ReactNode {
  const row = useRef<HTMLButtonElement>(null)
  useEffect(() => {
    if (chosen) row.current?.scrollIntoView({ block: 'nearest' })
  }, [chosen])
  const phasesAt = (side: number, end: 'from' | 'to'): ide.GraphState | undefined => indexOf(graphs[side === 0 ? 0 : 1]).states.get(pair.versions[side]?.[end] ?? '')
  const target = (side: number): string => phasesAt(side, 'to')?.phases.map(({ factor, name }) => `${factor}=${name}`).join(' ') || (pair.versions[side]?.to ?? '')
  const source = phasesAt(1, 'from') ?? phasesAt(0, 'from')
  return (
    <button ref={row} type="button" className="graph-pair" aria-current={chosen || undefined} onClick={onChoose}>
      <span className="row wrap"><b>{summaryOf(pair, names)}</b> in {source?.phases.length ? <Phases graph={graphs[1]} state={source} /> : source?.id}{isBeyond(pair) && <BeyondTag />}</span>
      {pair.versions.map((edge, side) => {
        const other = pair.versions[1 - side] ?? edge
        return edge && other && (
          <span key={side} className="graph-version">
            <span className="muted">{names[side]}</span>
            <span>
              <Terms text={edge.action || edge.id} other={other.action || edge.id} /><span className="muted">when</span> <Terms text={edge.guard} other={other.guard} />
              <span className="muted">sends</span> <Terms text={showEffect(edge, 'nothing')} other={showEffect(other, 'nothing')} />
              {pair.differs.includes('target') && <><span className="muted">and goes to</span> <Terms text={target(side)} other={target(1 - side)} /></>}
            </span>
          </span>
        )
      })}
    </button>
  )
}
