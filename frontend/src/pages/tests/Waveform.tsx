import { ChevronLeft, ChevronRight, Download, ZoomIn, ZoomOut } from 'lucide-react'
import { Fragment, useEffect, useRef, useState, type MouseEvent, type ReactNode } from 'react'
import { call, saveDownload, useCall, type browse } from '@/api'
import { attempt, Button, classes, ErrorView, IconButton, Loading, Select, Toolbar } from '@/ui'
import './waveform.css'

const rowHeight = 24
const [high, low] = [4, 20]
/** Pixels a nanosecond. */
const scales = [1, 2, 4, 6, 10, 16]
/** The clock's period in nanoseconds, for which a command holds. */
const period = 10
const characterWidth = 6.7
const roleTitles: Record<browse.Role, string> = { control: 'Control', input: 'Inputs', output: 'Commands', state: 'State' }

export function WaveformView({ run, detail, hardware }: { run: number; detail: browse.Detail; hardware: string[] }): ReactNode {
  const [target, setTarget] = useState(hardware.includes(detail.target) ? detail.target : (hardware[0] ?? ''))
  const failing = detail.verdicts.find((verdict) => verdict.target === target && verdict.standing === 'failed')?.step ?? 0
  const [step, setStep] = useState(Math.max(1, failing))
  const [zoom, setZoom] = useState(3)
  const request = { run, test: detail.test, target }
  const { data, error } = useCall('Waveform', request, { fixed: true })
  return (
    <>
      <Toolbar>
        <Select aria-label="Simulator" value={target} options={hardware.map((value) => ({ value, label: value }))} onChange={setTarget} />
        <IconButton icon={ChevronLeft} repeatable label="Previous step" disabled={step <= 1} onClick={() => setStep(step - 1)} />
        <span className="number" role="status">Step {step} of {detail.steps.length}</span>
        <IconButton icon={ChevronRight} repeatable label="Next step" disabled={step >= detail.steps.length} onClick={() => setStep(step + 1)} />
        <span className="grow" />
        <IconButton icon={ZoomOut} repeatable label="Zoom out" disabled={zoom === 0} onClick={() => setZoom(zoom - 1)} />
        <IconButton icon={ZoomIn} repeatable label="Zoom in" disabled={zoom === scales.length - 1} onClick={() => setZoom(zoom + 1)} />
        <Button icon={Download} disabled={!data} onClick={() => void attempt(call('DownloadWaveform', request).then(saveDownload))}>Save as VCD</Button>
      </Toolbar>
      {error ? <div className="padded scroll"><ErrorView error={error} /></div>
        : data ? <Waves waveform={data} scale={scales[zoom] ?? 1} step={step} failing={failing} onStep={setStep} />
        : <Loading>Simulating this test in {target}…</Loading>}
    </>
  )
}

interface WavesProps {
  waveform: browse.Waveform
  scale: number
  step: number
  failing: number
  onStep: (step: number) => void
}

function Waves({ waveform: { end, steps, signals }, scale, step, failing, onStep }: WavesProps): ReactNode {
  const scroller = useRef<HTMLDivElement>(null)
  const width = end * scale
  const now = steps[step - 1] ?? 0
  useEffect(() => {
    const box = scroller.current
    const room = (box?.clientWidth ?? 0) - (box?.querySelector('th')?.offsetWidth ?? 0)
    if (box && (now * scale < box.scrollLeft || (now + period) * scale > box.scrollLeft + room)) box.scrollLeft = now * scale - room / 2
  }, [now, scale])
  const pick = (event: MouseEvent<HTMLElement>): void => {
    const time = (event.clientX - event.currentTarget.getBoundingClientRect().left) / scale
    onStep(Math.max(1, steps.findLastIndex((edge) => edge - period <= time) + 1))
  }
  const lane = (content: ReactNode): ReactNode => (
    <td onClick={pick}>
      <svg width={width} height={rowHeight} aria-hidden>
        {failing > 0 && <rect className="waves-failing" x={(steps[failing - 1] ?? 0) * scale} width={period * scale} height={rowHeight} />}
        <path className="waves-edges" d={steps.map((time) => `M${time * scale} 0v${rowHeight}`).join('')} />
        <path className="waves-cursor" d={`M${now * scale} 0v${rowHeight}`} />
        {content}
      </svg>
    </td>
  )
  const stepLabel = (time: number, index: number): ReactNode => (
    <text key={time} x={time * scale + 4} y={16} className={classes(index + 1 === failing && 'waves-wrong')}>
      {scale < 4 ? index + 1 : `Step ${index + 1}${index + 1 === failing ? ' fails' : scale > 4 ? ` · ${time} ns` : ''}`}
    </text>
  )
  return (
    <div ref={scroller} className="scroll" tabIndex={0} role="group" aria-label="Waveform">
      <table className="waves" aria-label="Signals">
        <thead>
          <tr><th><div className="row"><span className="grow">Signal</span><span>At step {step}</span></div></th>{lane(steps.map(stepLabel))}</tr>
        </thead>
        <tbody>
          {signals.map((signal, index) => (
            <Fragment key={signal.name}>
              {index > 0 && signal.role !== signals[index - 1]?.role && <tr><th scope="row" className="eyebrow">{roleTitles[signal.role]}</th>{lane(null)}</tr>}
              <tr className={`waves-${signal.role}`}>
                <th scope="row"><div className="row mono"><span className="grow">{signal.name}</span> <b>{signal.changes.findLast(({ time }) => time <= now)?.label}</b></div></th>
                {lane(<Trace signal={signal} scale={scale} width={width} />)}
              </tr>
            </Fragment>
          ))}
        </tbody>
      </table>
    </div>
  )
}

function Trace({ signal: { changes, wire }, scale, width }: { signal: browse.Signal; scale: number; width: number }): ReactNode {
  return changes.map(({ time, bits, label }, index) => {
    const next = changes[index + 1]
    const [from, to] = [time * scale, next ? next.time * scale : width]
    const unknown = /[xz]/.test(bits)
    if (wire && !unknown) return <path key={time} className="waves-level" d={`M${from} ${index === 0 ? (bits === '1' ? high : low) : bits === '1' ? low : high}V${bits === '1' ? high : low}H${to}`} />
    const [slant, middle] = [Math.min(3, (to - from) / 2), (high + low) / 2]
    const room = Math.floor((to - from - 10) / characterWidth)
    return (
      <g key={time} className={classes(unknown && 'waves-unknown')}>
        <title>{`${label} from ${time} ns`}</title>
        <path className="waves-bus" d={`M${from} ${middle}L${from + slant} ${high}H${to - slant}L${to} ${middle}L${to - slant} ${low}H${from + slant}Z`} />
        <text x={from + 6} y={16}>{label.length <= room ? label : room > 1 && `${label.slice(0, room - 1)}…`}</text>
      </g>
    )
  })
}
