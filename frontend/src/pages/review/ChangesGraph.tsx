import { useMemo, type ReactNode } from 'react'
import type { ide } from '@/api'
import { Legend, RiskGraph, useGraph, type Mark, type Marks } from '@/graph'
import { go, href } from '@/shell'
import { Loaded } from '@/ui'
import { addedMark, changedMark, changeMarks } from './marks'

const removedMark: Mark = { tone: 'fail', text: '−', title: 'Removed', dashed: true }

/** What was removed keeps its old id, with a prime to tell it from what has that id now. */
const former = (id: string): string => `${id}′`

/** The graph as it is now, with what the change took out of it put back and marked. */
function withRemoved(whole: ide.Review, changes: ide.ReviewChanges, now: ide.Graph, before: ide.Graph | undefined): { graph: ide.Graph; marks: Marks } {
  const marks = changeMarks(whole)
  const graph = { ...now, states: [...now.states], edges: [...now.edges] }
  const idsNow = new Map(whole.states.map(({ key, id }) => [key, id]))
  for (const { before: item, after } of changes.states) {
    const state = !after && before?.states.find(({ id }) => id === item?.id)
    if (!state) continue
    graph.states.push({ ...state, id: former(state.id) })
    marks.states[former(state.id)] = removedMark
  }
  for (const { before: item, after } of changes.edges) {
    const edge = !after && before?.edges.find(({ id }) => id === item?.id)
    if (!edge || !item?.edge) continue
    graph.edges.push({ ...edge, id: former(edge.id), from: idsNow.get(item.edge.from_phases) ?? former(edge.from), to: idsNow.get(item.edge.to_phases) ?? former(edge.to) })
    marks.edges[former(edge.id)] = removedMark
  }
  return { graph, marks }
}

export function ChangesGraph({ whole, changes }: { whole: ide.Review; changes: ide.ReviewChanges }): ReactNode {
  const now = useGraph(whole.run)
  const before = useGraph(changes.run).data
  const data = useMemo(() => now.data && withRemoved(whole, changes, now.data, before), [whole, changes, now.data, before])
  return (
    <Loaded query={{ data, error: now.error }}>
      {({ graph, marks }) => (
        <>
          <RiskGraph
            graph={graph} marks={marks} urgent={[Object.keys(marks.states ?? {}), Object.keys(marks.edges ?? {})]} label="What needs another look"
            onSelect={(chosen) => chosen && !chosen.id.endsWith(former('')) && go(href('graph', { [chosen.kind]: chosen.id, overlay: 'changes' }))}
          />
          <Legend marks={[changedMark, addedMark, removedMark]} />
        </>
      )}
    </Loaded>
  )
}
