import { CircleX, ListChecks, Shapes, SlidersHorizontal } from 'lucide-react'
import type { ReactNode } from 'react'
import { go, href, RunGate, setParams, useAddress, useCommands, useRun } from '@/shell'
import { formatCount, Page, Tabs } from '@/ui'
import { Classes } from './Classes'
import { Setup } from './Setup'
import { TestList } from './TestList'
import './tests.css'

const listParams = ['test', 'counterexample', 'edge', 'verdict', 'kind', 'target']

export default function Tests(): ReactNode {
  const { params } = useAddress()
  const suite = useRun('suite')?.result.suite
  const reference = useRun('reference')?.result
  const hasClasses = !reference || reference.files.includes('classes.json')
  const tab = params.get('tab') ?? (listParams.some((name) => params.has(name)) ? 'list' : 'setup')
  useCommands([{ id: 'failed-tests', title: 'Show the failed tests', icon: CircleX, run: () => go(href('tests', { verdict: 'failed' })) }])
  const tabs = [
    { value: 'setup', label: 'Targets and verdicts', icon: SlidersHorizontal },
    { value: 'list', label: 'All tests', icon: ListChecks, badge: suite && formatCount(suite.tests) },
    ...(hasClasses ? [{ value: 'classes', label: 'Input classes', icon: Shapes, badge: reference?.reference && formatCount(reference.reference.classes) }] : []),
  ]
  return (
    <Page title="Tests" about="A complete suite checks whether the code behaves as the reference does." fill>
      <Tabs label="Tests" value={tab} tabs={tabs} onChange={(next) => setParams({ tab: next })} />
      {tab === 'list' ? (
        <RunGate stage="suite" file="suite.jsonl" also={['tests']} what="its tests">{(run) => <TestList key={run.id} run={run} />}</RunGate>
      ) : tab === 'classes' && hasClasses ? (
        <RunGate stage="reference" file="classes.json" what="the input classes" until="reference">{(run) => <Classes run={run.id} />}</RunGate>
      ) : (
        <Setup />
      )}
    </Page>
  )
}
