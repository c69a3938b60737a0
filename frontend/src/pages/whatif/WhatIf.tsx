import { Unplug } from 'lucide-react'
import type { ReactNode } from 'react'
import type { pipeline } from '@/api'
import { RunGate } from '@/shell'
import { Banner, Empty, Flow, formatCount, Page } from '@/ui'
import { Margins } from './Margins'
import { SensorFaults } from './SensorFaults'

export default function WhatIf(): ReactNode {
  return (
    <Page title="What if" about="What is left of the constraints if a sensor sticks or a probability is off. The supervisor stays as it is." fill>
      <RunGate stage="what_if" what="its sensor faults and margins">{(run) => <Analysis key={run.id} result={run.result} />}</RunGate>
    </Page>
  )
}

function Analysis({ result }: { result: pipeline.Result }): ReactNode {
  if (!result.what_if) return <Empty icon={Unplug} title="Nothing was analysed">{result.stages.find(({ id }) => id === 'what_if')?.summary}</Empty>
  const { left_out, budget } = result.what_if
  return (
    <Flow label="What if">
      {left_out.length > 0 && (
        <Banner tone="warn">
          Nothing is shown about these, with a budget of {formatCount(budget)} states:
          <ul>{left_out.map((text) => <li key={text}>{text}</li>)}</ul>
        </Banner>
      )}
      <SensorFaults faults={result.sensor_faults ?? []} ids={(result.constraints ?? []).map(({ id }) => id)} />
      <Margins margins={result.margins ?? []} checks={result.policy?.constraints ?? {}} />
    </Flow>
  )
}
