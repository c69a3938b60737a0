// What differs between two graphs. States are the same if their phases are.
import type { ide } from '@/api'
import { groupBy } from './parts'
import type { Mark, Marks } from './types'

export type Names = [before: string, after: string]

/** An edge of each graph that answer alike, or one that has no counterpart. */
export interface Pair {
  /** Their ids in the union. */
  ids: [string, ...string[]]
  /** Each as it is in its own graph. */
  versions: [ide.GraphEdge | undefined, ide.GraphEdge | undefined]
  differs: ('action' | 'guard' | 'command' | 'target')[]
}

export interface Difference {
  union: ide.Graph
  marks: Required<Marks>
  legend: Mark[]
  pairs: Pair[]
}

export const isDifferent = ({ versions, differs }: Pair): boolean => differs.length > 0 || versions.includes(undefined)

const stateKey = ({ id, phases }: ide.GraphState): string => (phases.length > 0 ? JSON.stringify(phases.map(({ factor, value }) => [factor, value]).sort()) : id)
const effectOf = ({ command, updates }: ide.GraphEdge): string => JSON.stringify([command, updates])

/** Edges of one state are paired by the first of these on which they agree. */
const likenesses: ((edge: ide.GraphEdge) => string[])[] = [
  (edge) => [edge.to, edge.action, edge.guard, effectOf(edge)],
  ({ to, action, guard }) => [to, action, guard],
  ({ to, action }) => [to, action],
  ({ guard }) => [guard],
  ({ to }) => [to],
]

export function differenceOf(before: ide.Graph, after: ide.Graph, names: Names): Difference {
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

  const pairs: Pair[] = []
  const open = new Set(after.edges)
  let left = before.edges.map((original) => ({ original, edge: { ...original, id: `${original.id}′`, from: renamed.get(original.from) ?? '', to: renamed.get(original.to) ?? '' } }))
  const drawOwn = (edge: ide.GraphEdge): void => {
    union.edges.push(edge)
    marks.edges[edge.id] = removed
  }
  for (const likeness of likenesses) {
    const keyOf = (edge: ide.GraphEdge): string => JSON.stringify([edge.from, ...likeness(edge)])
    const candidates = groupBy([...open], keyOf)
    left = left.filter(({ original, edge }) => {
      const partner = candidates.get(keyOf(edge))?.shift()
      if (!partner) return true
      open.delete(partner)
      const agree = { action: edge.action === partner.action, guard: edge.guard === partner.guard, command: effectOf(edge) === effectOf(partner), target: edge.to === partner.to }
      const differs = (['action', 'guard', 'command', 'target'] as const).filter((part) => !agree[part])
      const oneArrow = agree.action && agree.target
      if (!oneArrow) drawOwn(edge)
      if (differs.length > 0) marks.edges[partner.id] = oneArrow ? changed : added
      pairs.push({ ids: oneArrow ? [partner.id] : [partner.id, edge.id], versions: [original, partner], differs })
      return false
    })
  }
  for (const { original, edge } of left) {
    drawOwn(edge)
    pairs.push({ ids: [edge.id], versions: [original, undefined], differs: [] })
  }
  for (const edge of open) {
    marks.edges[edge.id] = added
    pairs.push({ ids: [edge.id], versions: [undefined, edge], differs: [] })
  }
  const order = new Map([...after.edges, ...before.edges].map((edge, index) => [edge, index]))
  const placeOf = ({ versions: [earlier, later = earlier] }: Pair): number => (later && order.get(later)) ?? 0
  pairs.sort((a, b) => placeOf(a) - placeOf(b))
  // An edge lies beyond the model only if it does so under both policies.
  const taken = new Set(pairs.filter(({ versions }) => versions.some((edge) => edge && !edge.beyond)).flatMap(({ ids }) => ids))
  union.edges = union.edges.map((edge) => ({ ...edge, beyond: !taken.has(edge.id) }))
  const visited = new Set(before.states.filter(({ beyond }) => !beyond).map(({ id }) => renamed.get(id)))
  union.states = union.states.map((state) => ({ ...state, beyond: state.beyond && !visited.has(state.id) }))
  return { union, marks, pairs, legend: [removed, added, changed] }
}
