// Goes through a sequence that is given: a test, a failure, a broken rule or a recording.
import { Download, Hand, StepForward, Upload } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { call, chooseFiles, saveFile, useCall, type ide } from '@/api'
import { Readings, type TraceSource } from '@/graph'
import { rowAt, traceEmphasis } from '@/graph/PathGraph'
import { href, setParams, useAddress, useCommands, type StageRun } from '@/shell'
import { attempt, Banner, Button, CommitInput, ErrorView, Facts, Field, formatCount, plural, Section } from '@/ui'
import { Bench } from './Bench'
import { History, memoryAt, recordedOf, Taken, Unforeseen } from './History'
import { traceFile } from './signals'
import { changeWalks, holdsOf, readBack, settingsOf, useWalks } from './walks'

interface ModeProps {
  run: StageRun
  graph: ide.Graph
  walksKey: string
  inModel: boolean
}

/** An answer of the line protocol, with value names where it is a command. */
function Observed({ graph, answer }: { graph: ide.Graph; answer: string | undefined }): ReactNode {
  if (!answer) return <span className="muted">{answer === undefined ? 'Not kept for this test; see the log' : 'No answer'}</span>
  if (!graph.plain && answer === '-') return <Readings list={[]} />
  if (graph.plain || !/^\w+=-?\d+( \w+=-?\d+)*$/.test(answer)) return <code>{answer}</code>
  const pairs = answer.split(' ').map((pair) => pair.split('='))
  const nameOf = (name: string, value: string): string | undefined =>
    name === graph.state_output ? graph.states[Number(value)]?.id : [...graph.outputs, ...graph.memory].find((output) => output.name === name)?.names?.[value]
  return <Readings list={pairs.map(([name = '', value = '']) => ({ name, value: nameOf(name, value) ?? value }))} />
}

export function ReplayTest(props: ModeProps): ReactNode {
  const { params } = useAddress()
  const [test, target, counterexample, rule] = ['test', 'target', 'counterexample', 'rule'].map((name) => params.get(name) ?? undefined)
  const { suite, targets = {} } = props.run.result
  const shownTest = counterexample || rule ? undefined : (test ?? (suite ? 't1' : undefined))
  const open = (source: TraceSource): void => setParams({ test: source.test, counterexample: source.counterexample, rule: source.rule, target: null, step: null, mode: 'replay' })
  const failing = Object.keys(targets).filter((name) => targets[name]?.counterexample)
  return (
    <Player {...props} source={shownTest || counterexample || rule ? { test: shownTest, target, counterexample, rule } : null}>
      {suite ? (
        <Field label="Test" hint={<>Type its name, or find one under <a href={href('tests', { test: shownTest })}>Tests</a>.</>}>
          <CommitInput mono placeholder="t1" value={shownTest ?? ''} onCommit={(name) => open({ test: name.trim().replace(/^(?=\d)/, 't') })} />
        </Field>
      ) : !rule && <Banner tone="neutral">This run has no tests. Run all stages to make them.</Banner>}
      {failing.length > 0 && (
        <Section title="Shortest counterexamples">
          <div className="row wrap">{failing.map((name) => <Button key={name} small aria-pressed={name === counterexample} onClick={() => open({ counterexample: name })}>{name}</Button>)}</div>
        </Section>
      )}
    </Player>
  )
}

export function ReplayRecording(props: ModeProps): ReactNode {
  const { recording } = useWalks(props.walksKey)
  const open = async (): Promise<void> => {
    const [file] = await chooseFiles()
    if (!file) return
    changeWalks(props.walksKey, { recording: { id: await call('OpenRecording', file), name: file.name } })
    setParams({ step: null })
  }
  return (
    <Player {...props} source={recording ? { recording: recording.id } : null}>
      <div className="row"><Button icon={Upload} onClick={() => void attempt(open)}>Open a trace…</Button>{recording && <code className="ellipsis" title={recording.name}>{recording.name}</code>}</div>
      <p className="muted small">
        A CSV file with a column for each of <code>{props.graph.inputs.map(({ name }) => name).join(', ')}</code>, and a row for each {props.graph.cycle ? 'scan' : 'step'}.
        Columns of outputs are compared with the reference. <code>surety replay</code> does that with the compiled code.
      </p>
    </Player>
  )
}

function Player({ run, graph, walksKey, inModel, source, children }: ModeProps & { source: TraceSource | null; children: ReactNode }): ReactNode {
  const asked = Math.max(0, Math.trunc(Number(useAddress().params.get('step'))) || 0)
  // A long trace comes in parts, and the next part is asked for when the step leaves this one.
  const [around, setAround] = useState(0)
  const { data: trace, error } = useCall('Trace', source && { run: run.id, ...source, around, in_model: inModel }, { fixed: true })
  const at = Math.min(trace?.total ?? 0, asked)
  const step = trace && rowAt(trace, at)
  if (trace && around !== at && (at === 0 ? trace.steps[0] && trace.steps[0].first > 1 : !step)) setAround(at)
  const goTo = (to: number): void => setParams({ step: Math.min(to, trace?.total ?? to) || null })
  useCommands([{ id: 'simulator.step', title: 'Replay the next step', icon: StepForward, keys: 'F10', repeatable: true, run: () => goTo(at + 1) }])
  const scans = graph.cycle !== undefined && !trace?.steps[0]?.probe
  const noun = scans ? 'scan' : 'step'
  const [soFar, whole] = [at, trace?.total ?? 0].map((length) => trace && holdsOf(trace, length))
  const takeOver = (holds: ide.Hold[], last: ide.TraceStep): void => {
    changeWalks(walksKey, { hand: { holds, settings: readBack(graph, settingsOf(last.input), last) } })
    setParams({ mode: 'sensors' })
  }
  const name = source?.rule ?? source?.test ?? source?.counterexample
  const save = whole && name && !graph.plain && <Button small icon={Download} onClick={() => attempt(saveFile(`${name}.csv`, traceFile(graph, whole)))}>Save as a trace</Button>
  const goThere = (to: number): ReactNode => at !== to && <Button small onClick={() => goTo(to)}>Go there</Button>
  return (
    <Bench
      graph={graph} {...(trace ? traceEmphasis(graph, trace, at) : { current: source ? undefined : graph.initial })} step={at} scans={scans} onRewind={goTo}
      forward={<Button kind="primary" icon={StepForward} repeatable title="F10" disabled={at === (trace?.total ?? 0)} onClick={() => goTo(at + 1)}>{scans ? 'Scan' : 'Step'}</Button>}
      history={<History graph={graph} trace={trace} at={at} onPick={goTo} actions={save} />}
    >
      {children}
      {error && <ErrorView error={error} />}
      {trace?.failure && (
        <Banner tone="fail" actions={goThere(trace.failure.step)}>
          {source?.rule ? <>This shortest sequence breaks <a href={href('rules')}><b>{source.rule}</b></a></> : <>It fails on <b>{trace.failure.target}</b></>} at {trace.failure.step > 0 ? `${noun} ${trace.failure.step}` : 'the reset'}.
        </Banner>
      )}
      {trace && source?.recording && <Agreement trace={trace} noun={noun} action={goThere(trace.first_difference)} />}
      {trace && trace.ignored.length > 0 && <p className="muted small">Columns that were not read: <code>{trace.ignored.join(', ')}</code></p>}
      {trace && (
        <Section title={step ? `${noun} ${formatCount(at)} of ${formatCount(trace.total)}` : plural(trace.total, noun)}>
          {step ? <StepFacts graph={graph} trace={trace} step={step} at={at} /> : <p className="muted">Press {scans ? 'Scan' : 'Step'}, or pick a {noun} below the graph, to see what the reference does.</p>}
        </Section>
      )}
      {step && soFar && <div><Button icon={Hand} onClick={() => takeOver(soFar, step)}>Go on by hand from here</Button></div>}
    </Bench>
  )
}

function Agreement({ trace: { compared, different, first_difference, total }, noun, action }: { trace: ide.Trace; noun: string; action: ReactNode }): ReactNode {
  if (compared.length === 0) return <Banner tone="neutral">The trace has no column of an output, so nothing was compared.</Banner>
  if (different === 0) return <Banner tone="pass">The recorded <code>{compared.join(', ')}</code> {compared.length > 1 ? 'agree' : 'agrees'} with the reference in all {plural(total, noun)}.</Banner>
  return <Banner tone="fail" actions={action}>It differs from the reference in {formatCount(different)} of {plural(total, noun)}, first at {noun} {formatCount(first_difference)}.</Banner>
}

function StepFacts({ graph, trace: { failure, compared }, step, at }: { graph: ide.Graph; trace: ide.Trace; step: ide.TraceStep; at: number }): ReactNode {
  const tested = graph.state_output && compared.length === 0 && failure?.target !== '' ? [{ name: graph.state_output, value: step.to }] : []
  return (
    <>
      {step.probe && <p className="muted small">This test sets the memory and the held outputs too, and makes one step in place of a scan.</p>}
      <Facts
        facts={[
          ['Input', <Readings key="input" list={step.readings} none="None" />],
          ['Edge', <Taken key="edge" graph={graph} step={step} />],
          [failure?.target === '' ? 'Outputs' : 'Expected', <Readings key="expected" list={[...step.command, ...tested]} />],
          ['Memory', graph.memory.length > 0 && <Readings key="memory" list={memoryAt(graph, step, at)} />],
          ['Recorded', compared.length > 0 && <Readings key="recorded" list={recordedOf(graph, step)} />],
          ['Observed', failure?.step === at && failure.target !== '' && <Observed key="observed" graph={graph} answer={failure.observed} />],
        ]}
      />
      <Unforeseen graph={graph} step={step} />
    </>
  )
}
