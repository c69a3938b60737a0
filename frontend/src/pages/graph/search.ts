import { useEffect, useMemo, useState } from 'react'
import { useCall, type ide } from '@/api'
import { fetchFixed } from '@/api/queries'
import type { Item } from '@/graph/types'
import { useParam } from '@/shell'

export interface Matches extends Pick<ide.GraphMatches, 'condition' | 'problem'> {
  states: Set<string>
  edges: Set<string>
  /** An exact id comes first. */
  items: Item[]
}

interface Search {
  query: string
  setQuery: (query: string) => void
  /** Null while nothing is searched for. */
  matches: Matches | null
  error: Error | null
  /** The matches of what is typed at this moment. */
  current: () => Promise<Matches | null>
}

const typingPause = 150

function matchesOf({ states, edges, ...reading }: ide.GraphMatches, query: string, within: ide.Graph): Matches {
  const among = (found: string[], shown: { id: string }[]): string[] => {
    const ids = new Set(shown.map(({ id }) => id))
    return found.filter((id) => ids.has(id))
  }
  const [foundStates, foundEdges] = [among(states, within.states), among(edges, within.edges)]
  const items = [...foundStates.map((id): Item => ({ kind: 'state', id })), ...foundEdges.map((id): Item => ({ kind: 'edge', id }))]
  const exact = ({ id }: Item): number => Number(id.toLowerCase() === query.toLowerCase())
  return { ...reading, states: new Set(foundStates), edges: new Set(foundEdges), items: items.sort((a, b) => exact(b) - exact(a)) }
}

/** Searches a part of a run's graph. The query is kept in the address, so that Back returns to it. */
export function useSearch(run: number, within: ide.Graph): Search {
  const [kept, keep] = useParam('find')
  const asked = kept?.trim() ?? ''
  const [typed, setTyped] = useState<string | null>(null)
  useEffect(() => {
    if (typed === null) return
    const timer = setTimeout(() => {
      keep(typed)
      setTyped(null)
    }, typingPause)
    return () => clearTimeout(timer)
  }, [typed, keep])
  const { data, error } = useCall('SearchGraph', asked ? { run, query: asked } : null, { fixed: true, keep: true })
  const matches = useMemo(() => (asked && data && !error ? matchesOf(data, asked, within) : null), [asked, data, error, within])
  const query = typed ?? kept ?? ''
  const current = async (): Promise<Matches | null> => (query.trim() ? matchesOf(await fetchFixed('SearchGraph', { run, query: query.trim() }), query.trim(), within) : null)
  return { query, setQuery: setTyped, matches, error, current }
}
