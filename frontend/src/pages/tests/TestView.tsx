import { Activity, ListOrdered, Route, StepForward } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useCall, type browse } from '@/api'
import { PathGraph } from '@/graph'
import { ReviewPanel } from '@/review'
import { href, useParam, useRun, type StageRun } from '@/shell'
import { Banner, Button, Loaded, plural, StateIcon, Tabs, Tag, Toolbar, type Standing } from '@/ui'
import { Steps } from './Steps'
import { ErrorOutput } from './TargetLog'
import { isHardware } from './targets'
import { WaveformView } from './Waveform'

export const standings: Record<browse.Standing, { title: string; state: Standing }> = {
  passed: { title: 'Passed', state: 'passed' },
  failed: { title: 'Failed', state: 'failed' },
  not_run: { title: 'Not run', state: 'not_run' },
  partly: { title: 'Not run on every target', state: 'inconclusive' },
}

/** A pass lapses when the tests are out of date, and a failure stays in sight. */
export function TestIcon({ standing }: { standing: browse.Standing }): ReactNode {
  const outdated = useRun('tests')?.outdated
  return <StateIcon state={outdated && standing === 'passed' ? 'outdated' : standings[standing].state} />
}

export const kindTitles: Record<browse.Kind, { title: string; about: string }> = {
  method: { title: 'By the method', about: 'Part of the complete suite.' },
  boundary: { title: 'Boundary', about: 'Tries an input just inside or outside a guard.' },
  possible: { title: 'Possible in the world', about: 'The world model can produce these inputs.' },
  robustness: { title: 'Robustness', about: 'The world model never produces these inputs; the code must cope all the same.' },
}

interface TestViewProps {
  run: StageRun
  /** Empty for the target's shortest failing sequence. */
  test: string
  target: string | undefined
}

export function TestView({ run, test, target }: TestViewProps): ReactNode {
  const [looked, look] = useState<{ test: string; target: string } | null>(null)
  const detail = useCall('TestDetail', { run: run.id, test, target: (looked?.test === test ? looked.target : target) ?? '' }, { fixed: true, keep: true })
  return (
    <section className="fill tests-sheet" aria-label="Details" aria-busy={detail.isPlaceholderData}>
      <Loaded query={detail}>{(data) => <Details run={run} detail={data} onTarget={(name) => look({ test, target: name })} />}</Loaded>
    </section>
  )
}

function Details({ run, detail, onTarget }: { run: StageRun; detail: browse.Detail; onTarget: (name: string) => void }): ReactNode {
  const [wanted, setView] = useParam('view')
  const { test, target, verdicts, steps } = detail
  const hardware = (run.result.options.targets ?? []).filter(isHardware)
  const tabs = [
    { value: 'steps', label: 'Steps', icon: ListOrdered, badge: steps.length },
    { value: 'path', label: 'Path', icon: Route },
    ...(hardware.length > 0 ? [{ value: 'waveform', label: 'Waveform', icon: Activity }] : []),
  ]
  const view = tabs.find(({ value }) => value === wanted)?.value ?? 'steps'
  const source = test ? { test, target: target || undefined } : { counterexample: target }
  return (
    <>
      <Toolbar>
        <h2>{test ? `Test ${test}` : 'Shortest failure'}</h2>
        {detail.kinds.map((kind) => <span key={kind} title={kindTitles[kind].about}><Tag>{kindTitles[kind].title}</Tag></span>)}
        <span className="grow" />
        <div className="row wrap tests-verdicts" role="group" aria-label="Show the answers of">
          {verdicts.map((verdict) => (
            <Button key={verdict.target} small aria-pressed={verdict.target === target} title={`Show what ${verdict.target} answered`} onClick={() => onTarget(verdict.target)}>
              <TestIcon standing={verdict.standing} />{verdict.target}
            </Button>
          ))}
        </div>
      </Toolbar>
      <Tabs label="Views of the test" value={view} tabs={tabs} onChange={setView}>
        <a className="button small" aria-label="Replay in the simulator" title="Replay in the simulator" href={href('simulator', source)}><StepForward />Replay</a>
      </Tabs>
      <Outcome run={run} detail={detail} />
      {view === 'steps' && (
        <div className="scroll" tabIndex={0}>
          <Steps key={`${test} ${target}`} steps={steps} />
          {test && <div className="padded"><ReviewPanel subject={{ kind: 'test', id: test }} /></div>}
        </div>
      )}
      {view === 'path' && <PathGraph run={run.id} source={source} />}
      {view === 'waveform' && <WaveformView key={`${test} ${target}`} run={run.id} detail={detail} hardware={hardware} />}
    </>
  )
}

function Outcome({ run, detail: { test, target, verdicts, steps } }: { run: StageRun; detail: browse.Detail }): ReactNode {
  const verdict = verdicts.find((each) => each.target === target)
  const counterexample = run.result.targets?.[target]?.counterexample
  const stderr = run.result.targets?.[target]?.outcome !== 'wrong_answer' && <ErrorOutput run={run.id} target={target} />
  if (!test) return <Banner tone="fail" strip><b>{target} fails {steps.length > 0 ? `${plural(steps.length, 'step')} after a reset` : 'at the reset'}.</b> {counterexample?.note}{stderr}</Banner>
  if (verdict?.standing === 'passed') return null
  if (verdict?.standing !== 'failed') return <Banner tone="neutral" strip>This test was not run{target && ` in full on ${target}`}, so it shows nothing about the code.</Banner>
  const shortest = counterexample && <a className="button small" href={href('tests', { counterexample: target, verdict: 'failed' })}>Show the shortest failure</a>
  return <Banner tone="fail" strip actions={shortest}><b>{target} fails at {verdict.step > 0 ? `step ${verdict.step}` : 'the reset before the first step'}.</b>{stderr}</Banner>
}
