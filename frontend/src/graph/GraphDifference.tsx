import { useMemo, useState, type ReactNode } from 'react'
import type { ide } from '@/api'
import { Inspector, plural, Section, Split } from '@/ui'
import { edgeName } from './figure'
import { Legend } from './Legend'
import { RiskGraph } from './RiskGraph'
import type { Mark, Marks, Selection } from './types'
import { Guard, Readings, showReadings } from './values'

type Names = [before: string, after: string]

interface Difference {
  union: ide.Graph
  marks: Required<Marks>
  legend: Mark[]
  /** Each edge of the union as it is in the two graphs. */
  versions: Map<string, [ide.GraphEdge | undefined, ide.GraphEdge | undefined]>
}

const stateKey = ({ id, phases }: ide.GraphState): string => (phases.length > 0 ? JSON.stringify(phases.map(({ factor, value }) => [factor, value]).sort()) : id)

/** States are the same if their phases are; edges, if they join the same states under one name. */
function differenceOf(before: ide.Graph, after: ide.Graph, names: Names): Difference {
  const removed: Mark = { tone: 'fail', text: '−', title: `Only in ${names[0]}`, dashed: true }
  const added: Mark = { tone: 'pass', text: '+', title: `Only in ${names[1]}` }
  const changed: Mark = { tone: 'warn', text: '≠', title: 'Guard or command differs' }
  const marks: Required<Marks> = { states: {}, edges: {} }
  const union = { ...after, states: [...after.states], edges: [...after.edges] }
  union.factors = [...after.factors, ...before.factors.filter(({ name }) => !after.factors.some((factor) => factor.name === name))]

  const idsAfter = new Map(after.states.map((state) => [stateKey(state), state.id]))
  const renamed = new Map(before.states.map((state) => [state.id, idsAfter.get(stateKey(state)) ?? `${state.id}′`]))
  const [shared, known] = [new Set(renamed.values()), new Set(idsAfter.values())]
  for (const { id } of after.states) if (!shared.has(id)) marks.states[id] = added
  for (const state of before.states) {
    const id = renamed.get(state.id) ?? state.id
    if (known.has(id)) continue
    union.states.push({ ...state, id })
    marks.states[id] = removed
  }

  const versions: Difference['versions'] = new Map(after.edges.map((edge) => [edge.id, [undefined, edge]]))
  let unmatched = before.edges.map((edge) => ({ ...edge, id: `${edge.id}′`, from: renamed.get(edge.from) ?? '', to: renamed.get(edge.to) ?? '' }))
  for (const { id } of after.edges) marks.edges[id] = added
  const pairUp = (key: (edge: ide.GraphEdge) => string[], mark: Mark | undefined): void => {
    const open = new Map<string, ide.GraphEdge[]>()
    const slot = (edge: ide.GraphEdge): ide.GraphEdge[] => {
      const text = JSON.stringify([edge.from, edge.to, ...key(edge)])
      return open.get(text) ?? open.set(text, []).get(text) ?? []
    }
    for (const edge of after.edges) if (marks.edges[edge.id] === added) slot(edge).push(edge)
    unmatched = unmatched.filter((edge) => {
      const partner = slot(edge).shift()
      if (!partner) return true
      versions.set(partner.id, [edge, partner])
      marks.edges[partner.id] = mark
      return false
    })
  }
  pairUp(({ action, guard, command }) => [action, guard, showReadings(command)], undefined)
  pairUp(({ action }) => [action], changed)
  for (const edge of unmatched) {
    union.edges.push(edge)
    versions.set(edge.id, [edge, undefined])
    marks.edges[edge.id] = removed
  }
  return { union, marks, versions, legend: [removed, added, changed] }
}

/** Two graphs in one, with what differs marked. */
export function GraphDifference({ before, after, names: [first, second] }: { before: ide.Graph; after: ide.Graph; names: Names }): ReactNode {
  const { union, marks, legend, versions } = useMemo(() => differenceOf(before, after, [first, second]), [before, after, first, second])
  const [selection, setSelection] = useState<Selection>(null)
  const [states, edges] = [marks.states, marks.edges].map((table) => Object.values(table).filter(Boolean).length)
  const pair = selection?.kind === 'edge' ? versions.get(selection.id) : undefined
  const either = pair?.[1] ?? pair?.[0]
  const details = either && (
    <Inspector title={<code>{edgeName(either)}</code>} onClose={() => setSelection(null)}>
      {pair?.map((edge, index) => (
        <Section key={index} title={`In ${index === 0 ? first : second}`}>
          {edge ? <>When <Guard text={edge.guard} />it sends <Readings list={edge.command} none="no command" /></> : <span className="muted">There is no such edge.</span>}
        </Section>
      ))}
    </Inspector>
  )
  const otherwise = showReadings(before.otherwise) !== showReadings(after.otherwise)
  return (
    <Split id="graph-difference" side="right" size={280} pane={details}>
      <RiskGraph graph={union} label="The difference of the graphs" marks={marks} selection={selection} onSelect={setSelection} />
      <Legend marks={legend}>
        {states || edges ? `${plural(states ?? 0, 'state')} and ${plural(edges ?? 0, 'edge')} differ.` : 'No state or edge differs.'}
        {otherwise && ' The command on other inputs differs.'}
      </Legend>
    </Split>
  )
}
