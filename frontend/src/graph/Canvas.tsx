// The drawing in its frame, with the pointer and the keyboard.
import { Maximize, Minus, Plus } from 'lucide-react'
import { useEffect, useEffectEvent, useId, useMemo, useRef, type KeyboardEvent, type MouseEvent, type ReactNode, type Ref } from 'react'
import { classes, IconButton } from '@/ui'
import { Drawing, elementOf, type Emphasis, type Scene } from './Drawing'
import { rowHeight } from './figure'
import { sameItem, type Item, type Selection } from './types'
import { useViewport, type Rect } from './viewport'

/** Where a state or a row of a label is. */
interface Place extends Rect {
  kind: Item['kind']
  ids: [string, ...string[]]
}

function placesOf({ figure: { states, bundles, card }, arrangement: { boxes, routes } }: Scene): Place[] {
  const { width, height } = card
  return [
    ...states.map(({ id }, index): Place => ({ kind: 'state', ids: [id], x: (boxes[index]?.x ?? 0) - width / 2, y: (boxes[index]?.y ?? 0) - height / 2, width, height })),
    ...bundles.flatMap(({ rows, size }, index) => {
      const { x, y } = routes[index]?.label ?? { x: 0, y: 0 }
      return rows.map(({ edges: [first, ...rest] }, row): Place => ({
        kind: 'edge', ids: [first.id, ...rest.map(({ id }) => id)], x: x - size.width / 2, y: y - size.height / 2 + row * rowHeight, width: size.width, height: rowHeight,
      }))
    }),
  ]
}

function around(places: Rect[]): Rect {
  const [x, y] = [Math.min(...places.map((place) => place.x)), Math.min(...places.map((place) => place.y))]
  return { x, y, width: Math.max(...places.map((place) => place.x + place.width)) - x, height: Math.max(...places.map((place) => place.y + place.height)) - y }
}

/** The nearest place in a direction; straying sideways counts double. */
function nextPlace(places: Place[], from: Place, [right, down]: [number, number]): Place | undefined {
  const cost = (to: Place): number => {
    const [x, y] = [to.x + to.width / 2 - from.x - from.width / 2, to.y + to.height / 2 - from.y - from.height / 2]
    const ahead = x * right + y * down
    return ahead > 1 ? ahead + 2 * Math.abs(x * down + y * right) : Infinity
  }
  return places.filter((place) => cost(place) < Infinity).sort((a, b) => cost(a) - cost(b))[0]
}

function itemAt(event: MouseEvent): Selection {
  const { state, edge } = (event.target as Element).closest<SVGElement>('g[data-state], g[data-edge]')?.dataset ?? {}
  return state !== undefined ? { kind: 'state', id: state } : edge !== undefined ? { kind: 'edge', id: edge } : null
}

const directions: Record<string, [number, number] | undefined> = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }
const zoomStep = 1.25
const panStep = 80
/** Below this scale, small print gives way to large shapes. */
const distant = 0.42

export interface CanvasProps extends Emphasis {
  label: string
  onSelect?: (selection: Selection) => void
  /** A double click on a state, or Enter. */
  onOpen?: (state: string) => void
  /** The picture, for exporting it. */
  picture?: Ref<SVGSVGElement>
}

export function Canvas({ scene, attention, label, onSelect, onOpen, picture, ...emphasis }: CanvasProps & { scene: Scene; attention: Item[] }): ReactNode {
  const prefix = useId()
  const places = useMemo(() => placesOf(scene), [scene])
  const { frame, view, fit, zoom, pan, reveal, dragging } = useViewport(scene.arrangement, places[0])
  const placeOf = (item: Selection | undefined): Place | undefined => (item ? places.find(({ kind, ids }) => kind === item.kind && ids.includes(item.id)) : undefined)
  const { selection } = emphasis

  // What the user has just clicked on is in sight, and must not move away.
  const clicked = useRef<Selection>(null)
  const attend = useEffectEvent(() => {
    const wanted = attention.map(placeOf).filter((place) => place !== undefined)
    if (wanted[0] && !(clicked.current && sameItem(clicked.current, selection))) reveal(around(wanted), wanted[0])
    clicked.current = null
  })
  const attentionKey = JSON.stringify(attention)
  useEffect(() => attend(), [attentionKey, scene.arrangement])

  const onClick = (event: MouseEvent): void => {
    clicked.current = itemAt(event)
    onSelect?.(clicked.current)
  }
  const onDoubleClick = (event: MouseEvent): void => {
    const item = itemAt(event)
    if (item?.kind === 'state') onOpen?.(item.id)
  }
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event
    const direction = directions[key]
    if (event.ctrlKey || event.metaKey || event.altKey) return
    if (direction && (event.shiftKey || !onSelect)) pan(-panStep * direction[0], -panStep * direction[1])
    else if (direction) {
      const from = placeOf(selection)
      const next = from ? nextPlace(places, from, direction) : places[0]
      if (next) onSelect?.({ kind: next.kind, id: next.ids[0] })
    } else if (key === '+' || key === '=') zoom(zoomStep)
    else if (key === '-') zoom(1 / zoomStep)
    else if (key === '0') fit()
    else if (key === 'Escape') onSelect?.(null)
    else if (key === 'Enter' && selection?.kind === 'state') onOpen?.(selection.id)
    else return
    event.preventDefault()
  }
  return (
    <div className="graph-canvas">
      <div
        ref={frame} className="graph-frame" tabIndex={0} role="listbox" aria-label={label}
        aria-activedescendant={selection ? elementOf(prefix, scene, selection) : undefined} onKeyDown={onKeyDown} {...dragging}
      >
        <svg ref={picture} role="presentation" onClick={onClick} onDoubleClick={onDoubleClick}>
          <g className={classes('graph-drawing', view.scale < distant && 'distant')} style={{ transform: `translate(${view.x}px, ${view.y}px) scale(${view.scale})` }}>
            <Drawing prefix={prefix} scene={scene} {...emphasis} />
          </g>
        </svg>
      </div>
      <div className="graph-zoom">
        <IconButton icon={Minus} repeatable label="Zoom out" small onClick={() => zoom(1 / zoomStep)} />
        <span className="muted small number" title="Zoom">{Math.round(view.scale * 100)}%</span>
        <IconButton icon={Plus} repeatable label="Zoom in" small onClick={() => zoom(zoomStep)} />
        <IconButton icon={Maximize} label="Fit the graph" small onClick={fit} />
      </div>
    </div>
  )
}
