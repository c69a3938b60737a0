import { ZoomOut } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import type { policy } from '@/api'
import { goWithParams, setParams, useParam } from '@/shell'
import { Button, classes, formatNumber, plural, Select, Toolbar, useSize } from '@/ui'
import { useBrush } from './brush'
import { describeDesign, leaderOf, quantitiesOf, type FrontView, type Quantity } from './front'
import { scaleOf } from './scale'

const inset = { top: 30, right: 28, bottom: 46 }
/** More than this would only blacken the plot. */
const mostBeaten = 1000

const axisTitle = ({ title, better }: Quantity): string => (better === 0 ? title : `${title} (${better > 0 ? 'more' : 'less'} is better)`)

interface Dot {
  id: string
  x: number
  y: number
}

/** Finds room beside each dot for its name, the first dots first. A name that finds none is left out. */
function placeNames(dots: Dot[]): Dot[] {
  const taken = dots.map(({ x, y }) => ({ x, y, width: 10, height: 10 }))
  return dots.flatMap(({ id, x, y }) => {
    const width = id.length * 6.6
    const side = width / 2 + 10
    const box = [{ x: x + side, y }, { x, y: y - 16 }, { x: x - side, y }, { x, y: y + 16 }]
      .map((centre) => ({ ...centre, width, height: 12 }))
      .find((mine) => taken.every((other) => Math.abs(other.x - mine.x) * 2 > other.width + width + 2 || Math.abs(other.y - mine.y) * 2 > other.height + mine.height))
    if (!box) return []
    taken.push(box)
    return [{ id, x: box.x, y: box.y }]
  })
}

/** The policies that none beats on these two quantities alone, from left to right. */
function unbeaten(policies: policy.Policy[], across: Quantity, up: Quantity): policy.Policy[] {
  if (across.better * up.better === 0 || across === up) return []
  let best = -Infinity
  return policies
    .toSorted((a, b) => across.better * (across.of(b) - across.of(a)) || up.better * (up.of(b) - up.of(a)))
    .filter((one) => best < (best = Math.max(best, up.better * up.of(one))))
}

export function ParetoPlot({ front, shown }: { front: FrontView; shown: policy.Policy }): ReactNode {
  const frame = useRef<HTMLDivElement>(null)
  const { width, height } = useSize(frame)
  const quantities = quantitiesOf(front)
  const [[x, setX], [y, setY]] = [useParam('x'), useParam('y')]
  const across = quantities.find(({ name }) => name === x) ?? quantities[0]
  const up = quantities.find(({ name }) => name === y) ?? quantities[1] ?? across
  const [zoom, setZoom] = useState<Set<Partial<policy.Policy>> | null>(null)
  const brush = useBrush()
  if (!across || !up) return null

  const plottable = (measured: Partial<policy.Policy>): boolean => Number.isFinite(across.of(measured)) && Number.isFinite(up.of(measured))
  const zoomed = zoom?.has(leaderOf(front, shown) ?? shown) ? zoom : null
  const inSight = (measured: Partial<policy.Policy>): boolean => plottable(measured) && (zoomed?.has(measured) ?? true)
  const policies = front.policies.filter(inSight)
  const beaten = front.rejected.filter(inSight).slice(0, mostBeaten)
  const offScale = front.policies.filter((one) => !plottable(one)).length
  const all = [...policies, ...beaten]
  const bottom = height - inset.bottom
  const vertical = scaleOf(all.map(up.of), [bottom, inset.top], 48)
  const left = 44 + 6.6 * Math.max(...vertical.ticks.map(({ text }) => text.length), 1)
  const horizontal = scaleOf(all.map(across.of), [left, width - inset.right], 100)
  const at = (measured: Partial<policy.Policy>): { x: number; y: number } => ({ x: horizontal.place(across.of(measured)), y: vertical.place(up.of(measured)) })
  const figures = (measured: Partial<policy.Policy>): string => `${across.title} ${formatNumber(across.of(measured), 7)}, ${up.title} ${formatNumber(up.of(measured), 7)}`
  const [inView, selected] = [leaderOf(front, shown), leaderOf(front, front.selected)]
  const prominence = (one: policy.Policy): number => 2 * Number(one === inView) + Number(one === selected)
  const ordered = policies.toSorted((a, b) => prominence(b) - prominence(a))
  const edge = unbeaten(front.policies.filter(plottable), across, up).filter(inSight).map(at)
  const options = quantities.map(({ name, title }) => ({ value: name, label: title }))
  const zoomTo = (holds: (point: { x: number; y: number }) => boolean): void => {
    const [first] = ordered.filter((one) => holds(at(one)))
    if (!first) return
    setZoom(new Set(all.filter((measured) => holds(at(measured)))))
    if (first !== inView) setParams({ policy: first.id })
  }
  return (
    <>
      <Toolbar>
        <label className="row muted">Across <Select value={across.name} options={options} onChange={setX} /></label>
        <label className="row muted">Up <Select value={up.name} options={options} onChange={setY} /></label>
        <span className="grow" />
        <span className="policies-key small muted">
          {offScale > 0 && <span>{plural(offScale, 'policy is', 'policies are')} off the scale</span>}
          <span><i className="policy" />Policy</span>
          {selected && <span><i className="selected" />Selected</span>}
          {beaten.length > 0 && <span><i />Beaten design</span>}
          {edge.length > 1 && <span><i className="edge" />Best on both axes</span>}
        </span>
      </Toolbar>
      <div ref={frame} className="policies-plot" {...brush.handlers(zoomTo)}>
        {width > 0 && (
          <svg role="img" aria-label={`Pareto plot of ${up.title} against ${across.title}. The table below has the same policies.`}>
            {vertical.ticks.map(({ value, text }) => (
              <g key={value} transform={`translate(0 ${vertical.place(value)})`}>
                <line x1={left} x2={width - inset.right} /><text x={left - 8} y={4} textAnchor="end">{text}</text>
              </g>
            ))}
            {horizontal.ticks.map(({ value, text }) => (
              <g key={value} transform={`translate(${horizontal.place(value)} 0)`}>
                <line y1={inset.top} y2={bottom} /><text y={bottom + 16}>{text}</text>
              </g>
            ))}
            <path className="policies-axes" d={`M${left} ${inset.top}V${bottom}H${width - inset.right}`} />
            <text className="policies-axis" x={(left + width - inset.right) / 2} y={height - 10}>{axisTitle(across)}</text>
            <text className="policies-axis" transform={`translate(22 ${(inset.top + bottom) / 2}) rotate(-90)`}>{axisTitle(up)}</text>
            <polyline points={edge.map((point) => `${point.x},${point.y}`).join(' ')} />
            {beaten.map((design, index) => (
              <circle key={index} className="policies-beaten" cx={at(design).x} cy={at(design).y} r={3.5} onClick={() => goWithParams({ tab: 'rejected', design: front.rejected.indexOf(design) + 1 })}>
                <title>{`${describeDesign(design)}: ${figures(design)}`}</title>
              </circle>
            ))}
            {ordered.toReversed().map((one) => (
              <g key={one.id} className={classes('policies-dot', one === inView && 'in-view')} data-policy={one.id} transform={`translate(${at(one).x} ${at(one).y})`} onClick={() => setParams({ policy: one.id })}>
                <title>{`${one.id}: ${figures(one)}`}</title>
                <circle className="policies-halo" r={one === inView ? 11 : 7} />
                {one === selected ? <path d="M0-8 8 0 0 8-8 0Z" /> : <circle r={5} />}
              </g>
            ))}
            {placeNames(ordered.map((one) => ({ id: one.id, ...at(one) }))).map((name) => (
              <text key={name.id} className={classes('policies-name', name.id === inView?.id && 'in-view')} x={name.x} y={name.y + 4}>{name.id}</text>
            ))}
            {brush.area && <rect className="policies-brush" {...brush.area} />}
          </svg>
        )}
        <div className="policies-zoom small muted">
          {zoomed ? <Button small icon={ZoomOut} onClick={() => setZoom(null)}>Show all</Button> : policies.length > 1 && 'Drag around points to zoom in'}
        </div>
      </div>
    </>
  )
}
