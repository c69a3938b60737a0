import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { BeyondTag, Effect, Phases, showEffect, type Overlay, type Selection } from '@/graph'
import { edgeName, type Labels } from '@/graph/figure'
import { markOf, type Item } from '@/graph/types'
import { useParam } from '@/shell'
import { Empty, formatCount, Shortened, Table, Tabs, Tag, type Column } from '@/ui'
import type { Matches } from './search'
import { UncoveredTable } from './Uncovered'

interface GraphTableProps {
  graph: ide.Graph
  /** The part of it that the filters leave. */
  shown: ide.Graph
  matches: Matches | null
  labels: Labels
  overlay: Overlay | undefined
  selection: Selection
  onSelect: (selection: Selection) => void
}

const rowsAtOnce = 500

/** What the graph shows, as a table of edges and one of states. */
export function GraphTable({ graph, shown, matches, labels, overlay, selection, onSelect }: GraphTableProps): ReactNode {
  const [asked, setTab] = useParam('rows')
  const tab = asked === 'uncovered' || asked === 'state' || asked === 'edge' ? asked : (selection?.kind ?? 'edge')
  const kind: Item['kind'] = tab === 'edge' ? 'edge' : 'state'
  const states = shown.states.filter(({ id }) => matches?.states.has(id) ?? true)
  const edges = shown.edges.filter(({ id }) => matches?.edges.has(id) ?? true)
  const marked = ({ id }: { id: string }): ReactNode => {
    const mark = markOf(overlay?.marks, { kind, id })
    return mark && <Tag tone={mark.tone}>{mark.title}</Tag>
  }
  const idColumn = { title: kind === 'edge' ? 'Edge' : 'State', cell: ({ id, beyond }: { id: string; beyond?: boolean }) => <><b>{id}</b> {beyond && <BeyondTag short />}</>, sort: ({ id }: { id: string }) => id }
  const markColumns = overlay ? [{ title: overlay.title, cell: marked, sort: ({ id }: { id: string }) => markOf(overlay.marks, { kind, id })?.title ?? '' }] : []
  const edgeColumns: Column<ide.GraphEdge>[] = [
    { title: 'From', cell: ({ from }) => from, sort: ({ from }) => from },
    { title: 'To', cell: ({ to }) => to, sort: ({ to }) => to },
    ...(graph.plain ? [] : [{ title: 'Action', cell: (edge: ide.GraphEdge) => <span className="mono">{edgeName(edge)}{labels === 'hashes' && `:${edge.hashes}`}</span>, sort: edgeName }]),
    { title: graph.plain ? 'Input' : 'Guard', cell: ({ guard }) => <span className="mono">{guard}</span>, sort: ({ guard }) => guard },
    { title: graph.plain ? 'Output' : 'Command', cell: (edge) => <Effect edge={edge} none="None" />, sort: (edge) => showEffect(edge, '') },
  ]
  const leaving = new Map<string, number>()
  for (const { from } of graph.edges) leaving.set(from, (leaving.get(from) ?? 0) + 1)
  const stateColumns: Column<ide.GraphState>[] = [
    ...graph.factors.map(({ name }): Column<ide.GraphState> => {
      const phasesIn = ({ phases }: ide.GraphState): ide.GraphPhase[] => phases.filter(({ factor }) => factor === name)
      return { title: name, cell: (state) => <Phases graph={graph} state={{ ...state, phases: phasesIn(state) }} />, sort: (state) => phasesIn(state)[0]?.value ?? -1 }
    }),
    { title: 'Edges out', align: 'right', cell: ({ id }) => leaving.get(id) ?? 0, sort: ({ id }) => leaving.get(id) ?? 0 },
  ]
  const selected = selection?.kind === kind ? selection.id : null
  const table = <Row extends { id: string }>(label: string, rows: Row[], columns: Column<Row>[]): ReactNode =>
    rows.length === 0 ? <Empty title={`No ${label.toLowerCase()} match`}>Change the search or the filter.</Empty> : (
      <Shortened key={label} list={rows} length={rowsAtOnce}>
        {(some) => <Table label={label} rows={some} columns={[idColumn, ...columns, ...markColumns]} rowKey={({ id }) => id} selected={selected} onSelect={({ id }) => onSelect({ kind, id })} />}
      </Shortened>
    )
  const tabs = [
    { value: 'edge', label: 'Edges', badge: formatCount(edges.length) },
    { value: 'state', label: 'States', badge: formatCount(states.length) },
    ...(graph.uncovered.length > 0 || tab === 'uncovered' ? [{ value: 'uncovered', label: 'Uncovered inputs', badge: formatCount(graph.uncovered.length) }] : []),
  ]
  return (
    <>
      <Tabs label="Table" value={tab} onChange={setTab} tabs={tabs} />
      <div className="scroll graph-table">
        {tab === 'uncovered' ? <UncoveredTable graph={graph} onSelect={onSelect} /> : tab === 'edge' ? table('Edges', edges, edgeColumns) : table('States', states, stateColumns)}
      </div>
    </>
  )
}
