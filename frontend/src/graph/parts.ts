// Parts of a graph.
import type { ide } from '@/api'

/** The states that an edge joins to each state, either way; successors come first. */
export function neighboursOf({ states, edges }: ide.Graph): Map<string, Set<string>> {
  const neighbours = new Map(states.map(({ id }) => [id, new Set<string>()]))
  for (const { from, to } of edges) neighbours.get(from)?.add(to)
  for (const { from, to } of edges) neighbours.get(to)?.add(from)
  return neighbours
}

function within(graph: ide.Graph, kept: Set<string>): ide.Graph {
  return { ...graph, states: graph.states.filter(({ id }) => kept.has(id)), edges: graph.edges.filter(({ from, to }) => kept.has(from) && kept.has(to)) }
}

interface Reach {
  steps?: number
  states?: number
  /** Pairs of states with an edge between them. */
  links?: number
}

/** The states nearest to some, in the order of those, as far as the reach allows. */
export function neighbourhood(graph: ide.Graph, centres: string[], { steps = Infinity, states = Infinity, links = Infinity }: Reach): ide.Graph {
  const neighbours = neighboursOf(graph)
  const distances = new Map(centres.filter((id) => neighbours.has(id)).map((id) => [id, 0]))
  const kept = new Set<string>()
  let linked = 0
  // A map's iterator also visits what is added meanwhile.
  for (const [id, distance] of distances) {
    const next = [...(neighbours.get(id) ?? [])]
    linked += next.filter((other) => kept.has(other)).length
    if (kept.size >= states || linked > links) break
    kept.add(id)
    for (const other of distance < steps ? next : []) if (!distances.has(other)) distances.set(other, distance + 1)
  }
  return within(graph, kept)
}

/** The edges that concern a factor, with their states. */
export function concerning(graph: ide.Graph, factor: string): ide.Graph {
  const edges = graph.edges.filter(({ factors }) => factors.includes(factor))
  return within({ ...graph, edges }, new Set(edges.flatMap(({ from, to }) => [from, to])))
}

export type Ids = [states: string[], edges: string[]]

/** What the world model reaches, the fault state, and those states and edges beyond it that are asked for. */
export function reached(graph: ide.Graph, [states, edges]: Ids = [[], []]): ide.Graph {
  const asked = new Set(edges)
  const kept = graph.edges.filter(({ id, beyond }) => !beyond || asked.has(id))
  const ends = new Set([...states, graph.fault?.state, ...kept.flatMap(({ from, to }) => [from, to])])
  const keptStates = graph.states.filter(({ id, beyond }) => !beyond || ends.has(id))
  return kept.length === graph.edges.length && keptStates.length === graph.states.length ? graph : { ...graph, states: keptStates, edges: kept }
}

export function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, [T, ...T[]]> {
  const groups = new Map<string, [T, ...T[]]>()
  for (const item of items) {
    const key = keyOf(item)
    if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

const indexes = new WeakMap<ide.Graph, { states: Map<string, ide.GraphState>; edges: Map<string, ide.GraphEdge> }>()

/** A graph's states and edges by id. */
export function indexOf(graph: ide.Graph): NonNullable<ReturnType<typeof indexes.get>> {
  const index = indexes.get(graph) ?? { states: new Map(graph.states.map((state) => [state.id, state])), edges: new Map(graph.edges.map((edge) => [edge.id, edge])) }
  indexes.set(graph, index)
  return index
}

/** The phases that an edge changes. The fault state has none. */
export function phaseChanges(graph: ide.Graph, { from, to }: Pick<ide.GraphEdge, 'from' | 'to'>): { before: ide.GraphPhase; after: ide.GraphPhase }[] {
  const [earlier = [], later = []] = [from, to].map((id) => indexOf(graph).states.get(id)?.phases)
  return later.flatMap((after) => earlier.filter(({ factor, value }) => factor === after.factor && value !== after.value).map((before) => ({ before, after })))
}
