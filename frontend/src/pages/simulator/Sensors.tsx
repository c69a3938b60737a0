import { StepForward } from 'lucide-react'
import { useEffect, useEffectEvent, useState, type ReactNode } from 'react'
import { useCall, type artefact, type ide } from '@/api'
import { Meanings, Readings, type Selection } from '@/graph'
import { edgeName } from '@/graph/figure'
import { useCommands } from '@/shell'
import { Button, ErrorView, Input, Section, Select, Shortened } from '@/ui'
import { Bench, History, Taken, traceColumns } from './Bench'

/** What the user has typed or chosen for each sensor. A plain machine has one, without a name. */
type Settings = Record<string, string>

/** A sensor with more values than this is typed, not chosen. */
const mostListed = 32

function settingsOf(input: artefact.Symbol): Settings {
  return typeof input === 'string' ? { '': input } : Object.fromEntries(Object.entries(input).map(([name, value]) => [name, String(value)]))
}

const admits = ({ min, max }: artefact.Variable, text = ''): boolean => /^-?\d+$/.test(text.trim()) && Number(text) >= min && Number(text) <= max

function inputOf(graph: ide.Graph, settings: Settings): artefact.Symbol | undefined {
  if (graph.plain) return settings['']
  return graph.inputs.every((sensor) => admits(sensor, settings[sensor.name])) ? Object.fromEntries(graph.inputs.map(({ name }) => [name, Number(settings[name])])) : undefined
}

function atRest({ plain, alphabet, inputs }: ide.Graph): artefact.Symbol {
  return plain ? (alphabet[0] ?? '') : Object.fromEntries(inputs.map(({ name, min, max }) => [name, Math.min(max, Math.max(min, 0))]))
}

/** The settings after a command, where the supervisor also reads what it controls. */
function readBack({ inputs }: ide.Graph, settings: Settings, { command }: ide.TraceStep): Settings {
  const changed = command.flatMap(({ name, value }) => inputs.filter((sensor) => sensor.name === name).map(({ names = {} }) => [name, Object.keys(names).find((key) => names[key] === value) ?? value]))
  return { ...settings, ...Object.fromEntries(changed) }
}

interface SensorsProps {
  run: number
  graph: ide.Graph
  inputs: artefact.Symbol[]
  onChange: (inputs: artefact.Symbol[]) => void
}

export function Sensors({ run, graph, inputs, onChange }: SensorsProps): ReactNode {
  const [settings, setSettings] = useState(() => settingsOf(inputs.at(-1) ?? atRest(graph)))
  const pending = inputOf(graph, settings)
  const trace = useCall('Trace', { run, inputs: pending === undefined ? inputs : [...inputs, pending] }, { fixed: true, keep: true })
  const steps = trace.data?.steps.slice(0, inputs.length) ?? []
  const next = pending === undefined ? undefined : trace.data?.steps[inputs.length]
  const current = steps.at(-1)?.to ?? graph.initial
  const leaving = graph.edges.filter(({ from }) => from === current)

  // A step asked for before its answer is there is taken as soon as it is.
  const [asked, setAsked] = useState(0)
  const step = (): void => setAsked((count) => count + 1)
  const take = useEffectEvent((answer: ide.TraceStep) => {
    setAsked((count) => count - 1)
    setSettings(readBack(graph, settings, answer))
    onChange([...inputs, answer.input])
  })
  const answer = trace.isPlaceholderData ? undefined : next
  useEffect(() => {
    if (asked > 0 && answer) take(answer)
  }, [asked, answer])
  const rewind = (to: number): void => {
    setAsked(0)
    setSettings(settingsOf(inputs[to] ?? atRest(graph)))
    onChange(inputs.slice(0, to))
  }
  const prepare = (selection: Selection): void => {
    const example = leaving.find(({ id }) => selection?.kind === 'edge' && id === selection.id)?.example
    if (example !== undefined) setSettings(settingsOf(example))
  }
  useCommands(pending === undefined ? [] : [{ id: 'simulator.step', title: 'Step the supervisor', icon: StepForward, keys: 'F10', repeatable: true, run: step }])
  const shared = graph.inputs.filter(({ name }) => graph.outputs.some((output) => output.name === name)).map(({ name }) => name)
  return (
    <Bench
      graph={graph} path={steps.map(({ edge }) => edge)} current={current} onSelect={prepare} step={inputs.length} onRewind={rewind}
      marks={next?.edge ? { edges: { [next.edge]: { tone: 'accent', text: 'next', title: 'The next step takes it', dashed: true } } } : undefined}
      forward={<Button kind="primary" icon={StepForward} repeatable title="F10" disabled={pending === undefined} onClick={step}>Step</Button>}
      history={<History steps={steps} columns={traceColumns(graph)} />}
    >
      {trace.error && <ErrorView error={trace.error} />}
      <Section title={graph.plain ? 'Input' : 'Sensors'}>
        {graph.plain && <Select aria-label="Input" value={settings[''] ?? ''} onChange={(name) => setSettings({ '': name })} options={graph.alphabet.map((name) => ({ value: name, label: name }))} />}
        <div className="simulator-sensors">
          {graph.inputs.map((sensor) => <Sensor key={sensor.name} sensor={sensor} value={settings[sensor.name] ?? ''} onChange={(value) => setSettings({ ...settings, [sensor.name]: value })} />)}
        </div>
        {shared.length > 0 && <p className="muted small">Commands to {shared.join(', ')} are read back after each step.</p>}
      </Section>
      <Section title="The next step">
        <div className="simulator-next stack tight">
          {next && <><Taken graph={graph} step={next} /><Readings list={next.command} /></>}
          {pending === undefined && <span className="muted">Give each sensor a whole number in its range.</span>}
        </div>
      </Section>
      {!graph.plain && leaving.length > 0 && (
        <Section title="Set the sensors for an edge">
          <Shortened list={leaving.filter(({ example }) => example !== undefined)} length={12}>
            {(some) => <div className="row wrap">{some.map((edge) => <Button key={edge.id} small aria-pressed={edge.id === next?.edge} title={edge.guard} onClick={() => prepare({ kind: 'edge', id: edge.id })}>{edgeName(edge)} → {edge.to}</Button>)}</div>}
          </Shortened>
        </Section>
      )}
      <Meanings run={run} title="What the names mean" names={[...graph.inputs, ...graph.outputs, ...graph.factors].map(({ name }) => name)} />
    </Bench>
  )
}

function Sensor({ sensor, value, onChange }: { sensor: artefact.Variable; value: string; onChange: (value: string) => void }): ReactNode {
  const { name, min, max, names } = sensor
  const listed = max - min < mostListed ? Array.from({ length: max - min + 1 }, (_, index) => String(min + index)) : null
  return (
    <label>
      <span><code>{name}</code>{!listed && <span className="muted small"> {min} to {max}</span>}</span>
      {listed
        ? <Select value={value} onChange={onChange} options={listed.map((number) => ({ value: number, label: names?.[number] ?? number }))} />
        : <Input inputMode="numeric" value={value} onChange={onChange} aria-invalid={!admits(sensor, value)} />}
    </label>
  )
}
