import { Hand, StepForward } from 'lucide-react'
import type { ReactNode } from 'react'
import type { artefact, ide } from '@/api'
import { Readings, useTrace } from '@/graph'
import { traceEmphasis } from '@/graph/PathGraph'
import { href, setParams, useAddress, useCommands, type StageRun } from '@/shell'
import { Banner, Button, CommitInput, ErrorView, Facts, Field, plural, Section, Tag } from '@/ui'
import { Bench, History, Taken, traceColumns } from './Bench'

/** An answer of the line protocol, with value names where it is a command. */
function Observed({ graph, answer }: { graph: ide.Graph; answer: string | undefined }): ReactNode {
  if (!answer) return <span className="muted">{answer === undefined ? 'Not kept for this test; see the log' : 'No answer'}</span>
  if (!graph.plain && answer === '-') return <Readings list={[]} />
  if (graph.plain || !/^\w+=-?\d+( \w+=-?\d+)*$/.test(answer)) return <code>{answer}</code>
  const pairs = answer.split(' ').map((pair) => pair.split('='))
  const nameOf = (name: string, value: string): string | undefined =>
    name === graph.state_output ? graph.states[Number(value)]?.id : graph.outputs.find((output) => output.name === name)?.names?.[value]
  return <Readings list={pairs.map(([name = '', value = '']) => ({ name, value: nameOf(name, value) ?? value }))} />
}

export function Replay({ run, graph, onTakeOver }: { run: StageRun; graph: ide.Graph; onTakeOver: (inputs: artefact.Symbol[]) => void }): ReactNode {
  const { params } = useAddress()
  const [test, target, counterexample] = ['test', 'target', 'counterexample'].map((name) => params.get(name) ?? undefined)
  const { suite, targets = {} } = run.result
  const shownTest = counterexample ? undefined : (test ?? (suite ? 't1' : undefined))
  const { data: trace, error } = useTrace(run.id, shownTest || counterexample ? { test: shownTest, target, counterexample } : null)
  const { steps = [], failure } = trace ?? {}
  const at = Math.min(steps.length, Math.max(0, Math.trunc(Number(params.get('step'))) || 0))
  const goTo = (step: number): void => setParams({ step: Math.min(step, steps.length) || null })
  const open = (source: { test?: string; counterexample?: string }): void => setParams({ test: null, target: null, counterexample: null, step: null, mode: 'replay', ...source })
  useCommands([{ id: 'simulator.step', title: 'Replay the next step', icon: StepForward, keys: 'F10', repeatable: true, run: () => goTo(at + 1) }])
  const failing = Object.keys(targets).filter((name) => targets[name]?.counterexample)
  const step = steps[at - 1]
  const verdicts = failure ? [{ title: failure.target, cell: ({ number }: { number: number }) => number === failure.step && <Tag tone="fail">Fails</Tag> }] : []
  return (
    <Bench
      graph={graph} {...(trace ? traceEmphasis(graph, trace, at) : { current: graph.initial })} step={at} onRewind={goTo}
      forward={<Button kind="primary" icon={StepForward} repeatable title="F10" disabled={at === steps.length} onClick={() => goTo(at + 1)}>Step</Button>}
      history={<History steps={steps} columns={[...traceColumns(graph), ...verdicts]} at={at} onPick={goTo} />}
    >
      {suite ? (
        <Field label="Test" hint={<>Type its name, or find one under <a href={href('tests', { test: shownTest })}>Tests</a>.</>}>
          <CommitInput mono placeholder="t1" value={shownTest ?? ''} onCommit={(name) => open({ test: name.trim().replace(/^(?=\d)/, 't') })} />
        </Field>
      ) : <Banner tone="neutral">This run has no tests. Run all stages to make them.</Banner>}
      {failing.length > 0 && (
        <Section title="Shortest counterexamples">
          <div className="row wrap">{failing.map((name) => <Button key={name} small aria-pressed={name === counterexample} onClick={() => open({ counterexample: name })}>{name}</Button>)}</div>
        </Section>
      )}
      {error && <ErrorView error={error} />}
      {failure && (
        <Banner tone="fail" actions={at !== failure.step && <Button small onClick={() => goTo(failure.step)}>Go there</Button>}>
          It fails on <b>{failure.target}</b> at {failure.step > 0 ? `step ${failure.step}` : 'the reset'}.
        </Banner>
      )}
      {trace && (
        <Section title={step ? `Step ${at} of ${steps.length}` : plural(steps.length, 'step')}>
          {step ? (
            <Facts
              facts={[
                ['Input', <Readings key="input" list={step.readings} none="None" />],
                ['Edge', <Taken key="edge" graph={graph} step={step} />],
                ['Expected', <Readings key="expected" list={[...step.command, ...(graph.state_output ? [{ name: graph.state_output, value: step.to }] : [])]} />],
                ['Observed', failure?.step === at && <Observed key="observed" graph={graph} answer={failure.observed} />],
              ]}
            />
          ) : <p className="muted">Press Step, or pick a step from the list, to see what the reference does.</p>}
        </Section>
      )}
      {step && <div><Button icon={Hand} onClick={() => onTakeOver(steps.slice(0, at).map(({ input }) => input))}>Go on by hand from here</Button></div>}
    </Bench>
  )
}
