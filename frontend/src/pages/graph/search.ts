import type { ide } from '@/api'
import { showReadings } from '@/graph'
import type { Item } from '@/graph/types'

export interface Matches {
  states: Set<string>
  edges: Set<string>
  /** An exact id comes first. */
  items: Item[]
}

/** Finds the states and edges in which every word of the query begins a word; "HS=active" works too. */
export function search(graph: ide.Graph, query: string): Matches | null {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean)
  if (words.length === 0) return null
  const patterns = words.map((word) => new RegExp(`(?<![\\p{L}\\p{N}])${word.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')}`, 'iu'))
  const fits = (text: string, name: string): boolean => patterns.every((pattern, index) => pattern.test(text) || name.toLowerCase().includes(words[index] ?? ''))
  const states = graph.states.filter(({ id, phases }) => fits(phases.map(({ factor, name }) => `${factor}=${name}`).join(' '), id)).map(({ id }) => id)
  const edges = graph.edges.filter(({ id, action, guard, command }) => fits(`${id} ${guard} ${showReadings(command, '')}`, action)).map(({ id }) => id)
  const items = [...states.map((id): Item => ({ kind: 'state', id })), ...edges.map((id): Item => ({ kind: 'edge', id }))]
  const exact = ({ id }: Item): number => Number(id.toLowerCase() === words.join(' '))
  return { states: new Set(states), edges: new Set(edges), items: items.sort((a, b) => exact(b) - exact(a)) }
}
