import { useRef, type ReactNode } from 'react'
import { formatNumber, useSize } from '@/ui'
import { scaleOf } from '../policies/scale'
import './plot.css'

export interface Series {
  name: string
  /** A point that is not finite leaves a gap in the line. */
  points: number[][]
  /** Without a line, the points stand alone. */
  line: boolean
}

/** So many series can be told apart by colour and mark. */
export const mostSeries = 10
const colours = 5
/** With more points than this, a line has no marks. */
const mostMarks = 80

const isFinitePoint = (point: number[]): boolean => point.every(Number.isFinite)
const marks = ['M-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0', 'M-3.5-3.5h7v7h-7Z', 'M0-6 6 0 0 6-6 0Z', 'M0-5 4.5 3.5h-9Z', 'M0 5 4.5-3.5h-9Z']
const classOf = (index: number): string => `plot-series plot-colour-${index % colours}${index % 2 === 1 ? ' plot-dashed' : ''}`

interface PlotProps {
  across: string
  up: string
  series: Series[]
  /** The values across are whole numbers, so no tick lies between them. */
  whole?: boolean
}

export function Plot({ across, up, series, whole }: PlotProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null)
  const { width, height } = useSize(frame)
  const all = series.flatMap(({ points }) => points.filter(isFinitePoint))
  const [top, bottom, right] = [12, height - 44, width - 16]
  const rows = scaleOf(all.map(([, y = 0]) => y), [bottom, top], 44)
  const left = 36 + 6.6 * Math.max(1, ...rows.ticks.map(({ text }) => text.length))
  const columns = scaleOf(all.map(([x = 0]) => x), [left, right], 100)
  const columnTicks = whole ? columns.ticks.filter(({ value }) => Number.isInteger(value)).map(({ value }) => ({ value, text: formatNumber(value, 10) })) : columns.ticks
  const place = ([x = 0, y = 0]: number[]): string => `${columns.place(x)} ${rows.place(y)}`
  const lineOf = (points: number[][]): string => points.map((point, at) => (isFinitePoint(point) ? `${isFinitePoint(points[at - 1] ?? [NaN]) ? 'L' : 'M'}${place(point)}` : '')).join('')
  return (
    <figure className="plot">
      <div ref={frame}>
        {width > 0 && (
          <svg role="img" aria-label={`Plot of ${up} against ${across}. The table has the same values.`}>
            <path className="plot-grid" d={[...rows.ticks.map(({ value }) => `M${left} ${rows.place(value)}H${right}`), ...columnTicks.map(({ value }) => `M${columns.place(value)} ${top}V${bottom}`)].join('')} />
            <path className="plot-axes" d={`M${left} ${top}V${bottom}H${right}`} />
            {rows.ticks.map(({ value, text }) => <text key={value} x={left - 8} y={rows.place(value) + 4} textAnchor="end">{text}</text>)}
            {columnTicks.map(({ value, text }) => <text key={value} x={columns.place(value)} y={bottom + 16}>{text}</text>)}
            <text className="plot-title" x={(left + right) / 2} y={height - 6}>{shortened(across, right - left)}</text>
            <text className="plot-title" transform={`translate(14 ${(top + bottom) / 2}) rotate(-90)`}>{shortened(up, height)}</text>
            {series.map(({ name, points, line }, index) => (
              <g key={name} className={classOf(index)} data-series={name}>
                {line && <path className="plot-line" d={lineOf(points)} />}
                {(!line || points.length <= mostMarks) && points.filter(isFinitePoint).map((point, at) => (
                  <path key={at} d={marks[index % marks.length]} transform={`translate(${place(point)})`}><title>{`${name}: ${point.map((value) => formatNumber(value, 7)).join(', ')}`}</title></path>
                ))}
              </g>
            ))}
          </svg>
        )}
      </div>
      {series.length > 1 && (
        <figcaption className="row wrap small">
          {series.map(({ name, line }, index) => (
            <span key={name}>
              <svg className={classOf(index)} viewBox="-14 -7 28 14" aria-hidden>{line && <path className="plot-line" d="M-14 0H14" />}<path d={marks[index % marks.length]} /></svg>
              {name}
            </span>
          ))}
        </figcaption>
      )}
    </figure>
  )
}

/** Cuts the middle out of a title that is longer than its axis. */
function shortened(title: string, pixels: number): string {
  const half = Math.max(4, Math.floor(pixels / 13))
  return title.length > 2 * half ? `${title.slice(0, half - 1)}…${title.slice(-half)}` : title
}
