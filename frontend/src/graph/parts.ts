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
