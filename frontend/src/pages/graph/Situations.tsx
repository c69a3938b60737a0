// The table of "in this situation, it does this". Edges that react alike in several states share a row.
import { useMemo, type ReactNode } from 'react'
import type { ide } from '@/api'
import { BeyondTag, Effect, Guard, type Selection } from '@/graph'
import { groupBy, indexOf, phaseChanges } from '@/graph/parts'
import { phaseLooksOf, PhaseTag } from '@/graph/phases'
import { Empty, formatCount, Shortened, Table, Tag } from '@/ui'
import { Otherwise } from './Details'

type Situation = [ide.GraphEdge, ...ide.GraphEdge[]]

const statesNamed = 6

interface SituationsProps {
  graph: ide.Graph
  edges: ide.GraphEdge[]
  selection: Selection
  onSelect: (selection: Selection) => void
}

export function Situations({ graph, edges, selection, onSelect }: SituationsProps): ReactNode {
  const situations = useMemo(() => {
    const keyOf = (edge: ide.GraphEdge): string => JSON.stringify([edge.action, edge.guard, edge.command, edge.updates, edge.kind, edge.beyond, phaseChanges(graph, edge), (edge.kind || graph.factors.length === 0) && edge.to])
    return [...groupBy(edges, keyOf).values()]
  }, [graph, edges])
  if (situations.length === 0) return <Empty title="No situations match">Change the search or the filter.</Empty>
  const selected = situations.find((members) => members.some(({ id }) => selection?.kind === 'edge' && id === selection.id))?.[0].id
  return (
    <div className="scroll graph-table graph-situations">
      <Shortened list={situations} length={100}>
        {(some) => (
          <Table
            label="Situations" rows={some} rowKey={([first]) => first.id} selected={selected} onSelect={([first]) => onSelect({ kind: 'edge', id: first.id })}
            columns={[
              { title: 'In this state', width: '27%', cell: (members) => <Where graph={graph} members={members} /> },
              { title: 'When', cell: ([first]) => <Guard text={first.guard} /> },
              { title: 'It does this', width: '31%', cell: ([first]) => <Does graph={graph} edge={first} /> },
            ]}
          />
        )}
      </Shortened>
      <div className="padded"><Otherwise graph={graph} /></div>
    </div>
  )
}

/** The states of a row, with the phases that they all share. */
function Where({ graph, members }: { graph: ide.Graph; members: Situation }): ReactNode {
  const lookOf = phaseLooksOf(graph)
  const states = [...new Set(members.map(({ from }) => from))].flatMap((id) => indexOf(graph).states.get(id) ?? [])
  const shared = (states[0]?.phases ?? []).filter(({ factor, value }) => states.every(({ phases }) => phases.some((phase) => phase.factor === factor && phase.value === value)))
  const ids = states.slice(0, statesNamed).map(({ id }) => id).join(', ')
  return (
    <div className="stack tight">
      <span className="graph-tags">{shared.map((phase) => <PhaseTag key={phase.factor} look={lookOf(phase)}>{phase.factor} {phase.name}</PhaseTag>)}</span>
      <span className="muted small">{ids}{states.length > statesNamed && ` and ${formatCount(states.length - statesNamed)} more`}</span>
    </div>
  )
}

function Does({ graph, edge }: { graph: ide.Graph; edge: ide.GraphEdge }): ReactNode {
  const lookOf = phaseLooksOf(graph)
  return (
    <div className="stack tight">
      <span className="row wrap"><b className="mono">{edge.action || edge.id}</b>{edge.beyond && <BeyondTag short />}</span>
      <span className="graph-tags">
        {edge.command.length + edge.updates.length > 0 && <Effect edge={edge} />}
        {phaseChanges(graph, edge).map(({ after }) => <PhaseTag key={after.factor} look={lookOf(after)}>{after.factor} → {after.name}</PhaseTag>)}
        {edge.kind === 'uncovered' && <Tag tone="fail">enters the fault state</Tag>}
        {(edge.kind === 'recover' || graph.factors.length === 0) && edge.from !== edge.to && <Tag>goes to {edge.to}</Tag>}
      </span>
    </div>
  )
}
