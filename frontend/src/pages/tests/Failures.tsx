import type { ReactNode } from 'react'
import type { pipeline } from '@/api'
import { href, useProgress, type StageRun } from '@/shell'
import { Banner, formatCount, plural, sentence } from '@/ui'
import { ErrorOutput } from './TargetLog'
import { onScansOnly, subjectsOf } from './targets'

/** Says for each target that did not pass what happened. */
export function Failures({ run }: { run: StageRun }): ReactNode {
  if (useProgress()) return null
  return subjectsOf(run.result).map((name) => {
    const result = run.result.targets?.[name]
    return result && result.verdict !== 'pass' && <Failure key={name} run={run} name={name} result={result} />
  })
}

function Failure({ run, name, result }: { run: StageRun; name: string; result: pipeline.TargetResult }): ReactNode {
  const { failed } = result
  // A program that never answers the first reset has no failing sequence to show.
  const counterexample = result.counterexample?.inputs.length ? result.counterexample : undefined
  const shortest = onScansOnly(run.result, name) ? href('simulator', { counterexample: name }) : href('tests', { counterexample: name, verdict: 'failed' })
  const look = counterexample && <a className="button small" href={shortest}>Show the shortest failure</a>
  const [first = '', ...rest] = result.message.split('\n')
  return (
    <Banner tone={result.verdict === 'fail' ? 'fail' : 'warn'} actions={look}>
      <b>{name} {result.verdict === 'fail' ? 'fails' : 'is inconclusive'}.</b>{' '}
      {result.outcome === 'wrong_answer' ? `It answers wrongly in ${formatCount(failed)} of ${plural(failed + result.passed + result.not_run, 'test')}.` : rest.length > 0 ? first : sentence(first)}
      {counterexample && ` The fault shows after ${plural(counterexample.inputs.length, 'step')}.`}
      {result.counterexample && !counterexample && ' It gave no right answer to the first reset; check that its command starts it.'}
      {rest.length > 0 && <pre className="tests-output" tabIndex={0}>{rest.join('\n')}</pre>}
      <ErrorOutput run={run.id} target={name} />
    </Banner>
  )
}
