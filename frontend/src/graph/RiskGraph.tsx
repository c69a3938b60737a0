import { useMemo, useState, type ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { Banner, Button, Empty, ErrorView, formatCount, Loading } from '@/ui'
import { Canvas, type CanvasProps } from './Canvas'
import type { Scene } from './Drawing'
import { figureOf, type Figure, type Labels } from './figure'
import { indexOf, neighbourhood, neighboursOf, reached, type Ids } from './parts'
import type { Item } from './types'
import './graph.css'

/** Up to this size a layout takes a fraction of a second, so on a busy machine it is better to wait than to show a part. */
const small = { states: 40, arrows: 60 }
/** Past this size Graphviz is not even asked. */
const hopeless = { states: 500, arrows: 900 }
/** The part that is shown of a graph that is too big: it stays legible. */
const partReach = { states: 16, links: 20 }

const exceeds = ({ states, bundles }: Figure, size: typeof small): boolean => states.length > size.states || bundles.length > size.arrows

interface Layout {
  scene: Scene | null
  tooBig: boolean
  /** Waiting longer would not help. */
  hopeless: boolean
  error: unknown
}

/** Lays out a part of a graph; the whole tells which neighbours it leaves out. */
function useLayout(whole: ide.Graph, part: ide.Graph | null, labels: Labels, patient: boolean): Layout {
  const figure = useMemo(() => part && figureOf(part, labels), [part, labels])
  const refused = figure !== null && exceeds(figure, hopeless)
  const { data, error } = useCall('LayOutGraph', figure && !refused ? { sketch: figure.sketch, patient: patient || !exceeds(figure, small) } : null, { fixed: true })
  const arrangement = data?.arrangement
  const scene = useMemo(() => {
    if (!figure || !arrangement) return null
    const [shown, neighbours] = [new Set(figure.states.map(({ id }) => id)), neighboursOf(whole)]
    const leftOut = new Map([...shown].map((id) => [id, [...(neighbours.get(id) ?? [])].filter((other) => !shown.has(other)).length]))
    return { graph: whole, figure, arrangement, leftOut }
  }, [whole, figure, arrangement])
  return { scene, error, tooBig: refused || arrangement === null, hopeless: refused || (patient && arrangement === null) }
}

/** What should be in sight, the most important first. */
function attentionOf(graph: ide.Graph, { selection, current, path = [] }: CanvasProps): Item[] {
  const state = (id: string): Item => ({ kind: 'state', id })
  const withEnds = (id: string): Item[] => {
    const edge = indexOf(graph).edges.get(id)
    return edge ? [{ kind: 'edge', id }, state(edge.to), state(edge.from)] : []
  }
  if (selection) return selection.kind === 'edge' ? withEnds(selection.id) : [selection]
  return [...(current ? [state(current)] : []), ...path.slice(-1).flatMap(({ edge }) => withEnds(edge))]
}

/** What the world reaches, and what needs attention beyond it. The result changes only if that does. */
function useReached(graph: ide.Graph, { selection, current, path = [] }: CanvasProps, [urgentStates, urgentEdges]: Ids = [[], []]): ide.Graph {
  const { states, edges } = indexOf(graph)
  const selected = (kind: Item['kind']): string => (selection?.kind === kind ? selection.id : '')
  const key = JSON.stringify([
    [selected('state'), current, ...urgentStates].filter((id) => states.get(id ?? '')?.beyond),
    [...new Set([selected('edge'), ...path.map(({ edge }) => edge), ...urgentEdges])].filter((id) => edges.get(id)?.beyond),
  ])
  return useMemo(() => reached(graph, JSON.parse(key) as Ids), [graph, key])
}

interface RiskGraphProps extends CanvasProps {
  graph: ide.Graph
  labels?: Labels
  /** Shows all that lies beyond the model, and not only what is selected or walked through. */
  beyond?: boolean
  /** These are shown even if they lie beyond the model. */
  urgent?: Ids
  /** Shows only the states within so many steps of one. */
  focus?: { state: string; steps: number } | null
}

/** A graph that lays itself out. It fills its parent, which must be a flex column. */
export function RiskGraph({ graph: whole, labels = 'actions', beyond, urgent, focus, ...canvas }: RiskGraphProps): ReactNode {
  const { state: centre, steps } = focus ?? {}
  const inReach = useReached(whole, canvas, urgent)
  const graph = beyond ? whole : inReach
  const wanted = useMemo(() => (centre === undefined ? graph : neighbourhood(graph, [centre], { steps })), [graph, centre, steps])
  const [insistsOn, setInsistsOn] = useState<ide.Graph | null>(null)
  const insists = insistsOn === wanted
  const full = useLayout(graph, wanted, labels, insists)

  const attention = attentionOf(wanted, canvas)
  const [anchors, setAnchors] = useState<string[]>([])
  const partial = !full.scene && (full.tooBig || insists)
  const part = useMemo(() => {
    if (!partial) return null
    const known = anchors.filter((anchor) => wanted.states.some(({ id }) => id === anchor))
    const start = wanted.states.find(({ id }) => id === (centre ?? wanted.initial)) ?? wanted.states[0]
    return neighbourhood(wanted, known.length > 0 || !start ? known : [start.id], partReach)
  }, [partial, wanted, anchors, centre])
  const needed = attention.filter(({ kind, id }) => kind === 'state' && wanted.states.some((state) => state.id === id)).map(({ id }) => id)
  const neededKey = JSON.stringify(needed)
  const [metKey, setMetKey] = useState('[]')
  if (part && neededKey !== metKey) {
    setMetKey(neededKey)
    if (needed.some((anchor) => !part.states.some(({ id }) => id === anchor))) setAnchors(needed)
  }
  const fallback = useLayout(graph, part, labels, true)

  // The last picture stays until the next is ready, and with it the keyboard's focus.
  const ready = full.scene ?? fallback.scene
  const [scene, setScene] = useState(ready)
  if (ready && ready !== scene) setScene(ready)

  const error = full.error ?? fallback.error ?? (fallback.tooBig ? new Error('The graph could not be laid out in time.') : null)
  if (error) return <div className="padded"><ErrorView error={error} /></div>
  if (wanted.states.length === 0) return <Empty title="Nothing to show">No state is left in this view.</Empty>
  return (
    <div className="fill graph" aria-busy={!ready}>
      {part && (
        <Banner strip actions={!full.hopeless && <Button small busy={insists} onClick={() => setInsistsOn(wanted)}>Lay out all</Button>}>
          <b>Showing {formatCount(part.states.length)} of {formatCount(wanted.states.length)} states.</b> The graph is too big to lay out in two seconds. Double-click a state to go on from there.
        </Banner>
      )}
      {!ready && <div className={scene ? 'graph-waiting' : 'fill'}><Loading>Laying out the graph…</Loading></div>}
      {scene && <Canvas {...canvas} scene={scene} attention={attention} onOpen={part && !focus ? (state) => setAnchors([state]) : canvas.onOpen} />}
    </div>
  )
}
