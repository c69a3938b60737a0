// The timing diagram: one lane for each input, factor, timer and output.
import { Maximize, ZoomIn, ZoomOut } from 'lucide-react'
import { useMemo, useRef, useState, type MouseEvent, type ReactNode } from 'react'
import type { ide } from '@/api'
import { classes, formatCount, formatDuration, IconButton, useSize } from '@/ui'
import { scaleOf } from '../policies/scale'
import { showValue, signalsOf, valueAt, type Segment, type Signal } from './signals'
import '../tests/waveform.css'

const rowHeight = 22
const [high, low] = [4, 18]
const namesWidth = 190
const characterWidth = 6.7
/** A short trace is not stretched over the whole width. */
const widestStep = 64
const roleTitles: Record<Signal['role'], string> = { input: 'Inputs', state: 'State', memory: 'Memory', output: 'Outputs', recorded: 'Outputs' }

interface TimingProps {
  graph: ide.Graph
  trace: ide.Trace
  /** The step under the cursor. */
  at: number
  onPick: (step: number) => void
}

export function Timing({ graph, trace, at, onPick }: TimingProps): ReactNode {
  const frame = useRef<HTMLDivElement>(null)
  const width = Math.max(100, useSize(frame).width - namesWidth - 2)
  const signals = useMemo(() => signalsOf(graph, trace), [graph, trace])
  const [zoom, setZoom] = useState(1)
  const last = trace.steps.at(-1)
  const [begin, end] = [trace.steps[0]?.first ?? 1, last ? last.first + last.times : 1]
  const fewest = Math.ceil(width / widestStep)
  const span = Math.max(fewest, Math.ceil((end - begin) / zoom))
  // A zoomed diagram shows the steps around the cursor.
  const left = Math.max(begin, Math.min(at - Math.floor(span / 2), end - span))
  const x = (step: number): number => ((Math.min(left + span, Math.max(left, step)) - left) * width) / span
  const ticks = scaleOf([left, left + span], [0, width], graph.cycle ? 100 : 70).ticks.map(({ value }) => value).filter((step) => Number.isInteger(step) && step >= left && step < left + span)
  const marked = [...trace.steps.filter(({ differs }) => differs.length > 0), ...(trace.failure ? [{ first: trace.failure.step, times: 1 }] : [])]
  const band = (first: number, times: number): string => `M${x(first)} 0h${Math.max(1.5, x(first + times) - x(first))}v${rowHeight}H${x(first)}z`
  const bandsOf = (steps: Pick<ide.TraceStep, 'first' | 'times'>[]): string => steps.filter(({ first, times }) => first + times > left && first < left + span).map(({ first, times }) => band(first, times)).join('')
  const pick = (event: MouseEvent<HTMLElement>): void => onPick(Math.min(end - 1, left + Math.floor(((event.clientX - event.currentTarget.getBoundingClientRect().left) * span) / width)))
  const background = (
    <>
      <path className="waves-failing" d={bandsOf(marked)} />
      <path className="waves-edges" d={ticks.map((step) => `M${x(step)} 0v${rowHeight}`).join('')} />
      <path className="timing-cursor" d={bandsOf([{ first: at, times: 1 }])} />
    </>
  )
  const lane = (content: ReactNode): ReactNode => <td onClick={pick}><svg width={width} height={rowHeight} aria-hidden>{background}{content}</svg></td>
  const beyond = trace.steps.filter((step) => step.beyond)
  return (
    <div ref={frame} className="scroll timing" tabIndex={0} role="group" aria-label="Timing diagram">
      {trace.total === 0 ? <p className="muted padded">The inputs, the memory and the outputs will be drawn here.</p> : (
        <table className="waves" aria-label="Signals">
          <thead>
            <tr>
              <th style={{ width: namesWidth }}>
                <div className="row timing-zoom">
                  <span className="grow">{graph.cycle ? 'Scan' : 'Step'} {formatCount(at)}</span>
                  <IconButton icon={ZoomOut} small repeatable label="Show more steps" disabled={zoom === 1} onClick={() => setZoom(zoom / 4)} />
                  <IconButton icon={ZoomIn} small repeatable label="Show fewer steps" disabled={span <= fewest} onClick={() => setZoom(zoom * 4)} />
                  <IconButton icon={Maximize} small label="Show all steps" disabled={zoom === 1} onClick={() => setZoom(1)} />
                </div>
              </th>
              {lane(ticks.map((step) => <text key={step} x={x(step) + 4} y={15}>{formatCount(step)}{graph.cycle && ` · ${formatDuration(step * graph.cycle.ms)}`}</text>))}
            </tr>
          </thead>
          <tbody>
            {signals.map((signal, index) => {
              const { role, variable } = signal
              const value = valueAt(signal, at)
              return (
                <tr key={`${role} ${variable.name}`} className={classes(`waves-${role}`, index > 0 && roleTitles[role] !== roleTitles[signals[index - 1]?.role ?? role] && 'timing-group')}>
                  <th scope="row" title={roleTitles[role]}>
                    <div className="row mono"><span className="grow ellipsis">{role === 'recorded' ? '↳ recorded' : variable.name}</span> <b>{value === undefined ? '–' : showValue(variable, value)}</b></div>
                  </th>
                  {lane(<Lane signal={signal} segments={signal.segments.filter(({ from, to }) => to > left && from < left + span)} x={x} range={[left, left + span]} />)}
                </tr>
              )
            })}
            {beyond.length > 0 && <tr className="timing-group"><th scope="row" className="muted small">Beyond the model</th>{lane(<path className="timing-beyond" d={bandsOf(beyond)} />)}</tr>}
          </tbody>
        </table>
      )}
    </div>
  )
}

function Lane({ signal: { role, variable }, segments, x, range }: { signal: Signal; segments: Segment[]; x: (step: number) => number; range: [number, number] }): ReactNode {
  const { min, max, names } = variable
  // Values are written out, but a bit, a counter and a number that changes too often for that are drawn by their height.
  const crowded = segments.length * 24 > x(range[1])
  if (names?.[min] === 'false' || (!names && (max - min === 1 || role === 'memory' || crowded))) {
    const y = (value: number): number => low - ((low - high) * (Math.min(max, Math.max(min, value)) - min)) / Math.max(1, max - min)
    const line = (part: Segment[]): string => part.map(({ from, to, value, slope }, index) => {
      const [start, stop] = [Math.max(from, range[0]), Math.min(to, range[1])]
      return `${part[index - 1]?.to === from ? 'L' : 'M'}${x(start)} ${y(value + slope * (start - from))}H${x(start + 1)}L${x(stop)} ${y(value + slope * (stop - 1 - from))}`
    }).join('')
    return <><path className="waves-level" d={line(segments)} /><path className="waves-level waves-unknown" d={line(segments.filter(({ wrong }) => wrong))} /></>
  }
  return segments.map(({ from, to, value, wrong }) => {
    const [start, stop, label] = [x(from), x(to), showValue(variable, value)]
    const slant = Math.min(3, (stop - start) / 2)
    const room = Math.floor((stop - start - 10) / characterWidth)
    return (
      <g key={from} className={classes(wrong && 'waves-unknown')}>
        <title>{`${label} from step ${from}`}</title>
        <path className="waves-bus" d={`M${start} ${rowHeight / 2}L${start + slant} ${high}H${stop - slant}L${stop} ${rowHeight / 2}L${stop - slant} ${low}H${start + slant}Z`} />
        {/* A number that is cut short would read as another. */}
        <text x={start + 6} y={15}>{label.length <= room ? label : room > 1 && names && `${label.slice(0, room - 1)}…`}</text>
      </g>
    )
  })
}
