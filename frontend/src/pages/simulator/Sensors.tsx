import { Download, FastForward, StepForward } from 'lucide-react'
import { useRef, useState, type ReactNode } from 'react'
import { saveFile, useCall, type artefact, type ide } from '@/api'
import { fetchFixed } from '@/api/queries'
import { Meanings, Readings, type Selection } from '@/graph'
import { edgeName } from '@/graph/figure'
import { rowAt, traceEmphasis } from '@/graph/PathGraph'
import { useCommands } from '@/shell'
import { attempt, Banner, Button, formatDuration, Input, Section, Select, sentence, Shortened } from '@/ui'
import { Bench } from './Bench'
import { History, memoryAt, Taken, Unforeseen } from './History'
import { Sensor, wholeNumber } from './Sensor'
import { traceFile } from './signals'
import { changeWalks, holdsOf, initialSettings, lengthOf, readBack, settingsOf, upTo, useWalks, walksOf, type Settings } from './walks'

function inputOf(graph: ide.Graph, settings: Settings): artefact.Symbol | undefined {
  if (graph.plain) return settings['']
  return graph.inputs.every(({ name }) => wholeNumber.test(settings[name] ?? '')) ? Object.fromEntries(graph.inputs.map(({ name }) => [name, Number(settings[name])])) : undefined
}

type RequestOf = (holds: ide.Hold[]) => ide.TraceRequest

interface Stepper {
  /** Gives the sensors' values some times in a row, after the steps asked for before. */
  take: (times: number) => void
  /** Forgets the steps that are still waiting. */
  cancel: () => void
  failure: Error | null
}

/** A step becomes part of the walk only when its answer is there. If it fails, those behind it are dropped. */
function useStepper(requestOf: RequestOf, graph: ide.Graph, key: string): Stepper {
  const waiting = useRef<number[]>([])
  const [failure, setFailure] = useState<Error | null>(null)
  const settingsNow = (): Settings => walksOf(key).hand.settings ?? initialSettings(graph)
  const work = async (queue: number[]): Promise<void> => {
    for (; queue[0] !== undefined; queue.shift()) {
      const input = inputOf(graph, settingsNow())
      if (input === undefined) return
      const holds = [...walksOf(key).hand.holds, { input, times: queue[0], reads_back: true }]
      const last = (await fetchFixed('Trace', requestOf(holds))).steps.at(-1)
      if (queue !== waiting.current || !last) return
      changeWalks(key, { hand: { holds, settings: readBack(graph, settingsNow(), last) } })
    }
  }
  const cancel = (): void => {
    waiting.current = []
    setFailure(null)
  }
  const take = (times: number): void => {
    const queue = waiting.current
    setFailure(null)
    if (queue.push(times) === 1) void work(queue).catch(setFailure).finally(() => queue.splice(0))
  }
  return { take, cancel, failure }
}

export function Sensors({ run, graph, walksKey, inModel }: { run: number; graph: ide.Graph; walksKey: string; inModel: boolean }): ReactNode {
  const requestOf: RequestOf = (walk) => ({ run, holds: walk, around: lengthOf(walk), in_model: inModel })
  const { holds, settings = initialSettings(graph) } = useWalks(walksKey).hand
  const setSettings = (next: Settings): void => changeWalks(walksKey, { hand: { holds, settings: next } })
  const { take, cancel, failure } = useStepper(requestOf, graph, walksKey)
  const pending = inputOf(graph, settings)
  const length = lengthOf(holds)
  const walked = useCall('Trace', requestOf(holds), { fixed: true, keep: true })
  const ahead = useCall('Trace', pending === undefined ? null : requestOf([...holds, { input: pending, times: 1, reads_back: true }]), { fixed: true })
  // The last answer stays on show meanwhile only if it is as long as this walk.
  const trace = walked.data?.total === length ? walked.data : undefined
  const next = ahead.data?.steps.at(-1)
  const emphasis = trace ? traceEmphasis(graph, trace, length) : {}
  const leaving = graph.edges.filter(({ from }) => from === emphasis.current)
  const [cursor, setCursor] = useState<{ at: number; of: ide.Hold[] } | null>(null)
  const at = cursor?.of === holds ? cursor.at : length

  const restart = (kept: ide.Hold[], input?: artefact.Symbol): void => {
    cancel()
    changeWalks(walksKey, { hand: { holds: kept, settings: input === undefined ? undefined : settingsOf(input) } })
  }
  // Going back offers the input of the step that it undoes.
  const rewind = (to: number): void => restart(upTo(holds, to), ((trace && rowAt(trace, to + 1)) ?? holds.at(-1))?.input)
  const prepare = (selection: Selection): void => {
    const example = leaving.find(({ id }) => selection?.kind === 'edge' && id === selection.id)?.example
    if (example !== undefined) setSettings(settingsOf(example))
  }
  const verb = graph.cycle ? 'Scan' : 'Step'
  useCommands(pending === undefined ? [] : [{ id: 'simulator.step', title: `${verb} the supervisor`, icon: StepForward, keys: 'F10', repeatable: true, run: () => take(1) }])
  const shared = graph.inputs.filter(({ name }) => graph.outputs.some((output) => output.name === name)).map(({ name }) => name)
  const whole = trace && !graph.plain && length > 0 ? holdsOf(trace, length) : undefined
  const save = whole && <Button small icon={Download} onClick={() => attempt(saveFile('trace.csv', traceFile(graph, whole)))}>Save as a trace</Button>
  const error = failure ?? walked.error ?? ahead.error
  return (
    <Bench
      graph={graph} {...emphasis} onSelect={prepare} step={length} scans={graph.cycle !== undefined} onRewind={rewind} onReset={() => restart([])}
      marks={next && { edges: Object.fromEntries(next.edges.map((edge) => [edge, { tone: 'accent', text: 'next', title: `The next ${verb.toLowerCase()} takes it`, dashed: true }])) }}
      forward={<Button kind="primary" icon={StepForward} repeatable title="F10" disabled={pending === undefined} onClick={() => take(1)}>{verb}</Button>}
      history={<History graph={graph} trace={trace} at={at} onPick={(step) => setCursor({ at: step, of: holds })} actions={save} />}
    >
      {error && (
        <Banner tone="fail" actions={!failure && <Button small onClick={() => Promise.all([walked.refetch(), ahead.isError && ahead.refetch()])}>Try again</Button>}>
          {failure && <b>No {verb.toLowerCase()} was made. </b>}{sentence(error.message)}
        </Banner>
      )}
      {graph.cycle && <Many cycle={graph.cycle.ms} disabled={pending === undefined} onRun={take} />}
      <Section title={graph.plain ? 'Input' : 'Sensors'}>
        {graph.plain && <Select aria-label="Input" value={settings[''] ?? ''} onChange={(name) => setSettings({ '': name })} options={graph.alphabet.map((name) => ({ value: name, label: name }))} />}
        <div className="simulator-sensors">
          {graph.inputs.map((sensor) => <Sensor key={sensor.name} sensor={sensor} value={settings[sensor.name] ?? ''} onChange={(value) => setSettings({ ...settings, [sensor.name]: value })} />)}
        </div>
        {shared.length > 0 && <p className="muted small">Commands to {shared.join(', ')} are read back after each {verb.toLowerCase()}.</p>}
      </Section>
      <Section title={`The next ${verb.toLowerCase()}`}>
        <div className="simulator-next stack tight" role="group" aria-label={`The next ${verb.toLowerCase()}`}>
          {next && <><Taken graph={graph} step={next} /><Readings list={[...next.command, ...memoryAt(graph, next, length + 1)]} /><Unforeseen graph={graph} step={next} /></>}
          {pending === undefined && <span className="muted">Give each sensor a whole number.</span>}
        </div>
      </Section>
      {!graph.plain && !graph.cycle && leaving.length > 0 && (
        <Section title="Set the sensors for an edge">
          <Shortened list={leaving.filter(({ example }) => example !== undefined)} length={12}>
            {(some) => (
              <div className="row wrap simulator-edges">
                {some.map((edge) => (
                  <Button key={edge.id} small className={edge.beyond ? 'beyond' : undefined} aria-pressed={edge.id === next?.edge} title={edge.guard + (edge.beyond ? '\nBeyond the model' : '')} onClick={() => prepare({ kind: 'edge', id: edge.id })}>
                    {edgeName(edge)} → {edge.to}
                  </Button>
                ))}
              </div>
            )}
          </Shortened>
        </Section>
      )}
      <Meanings run={run} title="What the names mean" names={[...graph.inputs, ...graph.outputs, ...graph.memory, ...graph.factors].map(({ name }) => name)} />
    </Bench>
  )
}

function Many({ cycle, disabled, onRun }: { cycle: number; disabled: boolean; onRun: (times: number) => void }): ReactNode {
  const [typed, setTyped] = useState('10')
  const times = /^\d{1,9}$/.test(typed.trim()) ? Number(typed) : 0
  return (
    <form className="row" onSubmit={(event) => { event.preventDefault(); onRun(times) }}>
      <Button type="submit" icon={FastForward} disabled={disabled || times === 0}>Run</Button>
      <Input className="simulator-times" aria-label="Scans to run" inputMode="numeric" value={typed} onChange={setTyped} aria-invalid={times === 0} />
      <span className="muted">scans{times > 0 && `, ${formatDuration(times * cycle)}`}</span>
    </form>
  )
}
