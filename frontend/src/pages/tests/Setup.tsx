import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { OutOfDate, RunButton, setOptions, useIsFixed, useRun, useStatus } from '@/shell'
import { Banner, Card, Checkbox, ErrorView, Field, Flow, formatCount, Loaded, plural, Select } from '@/ui'
import { Failures } from './Failures'
import { TargetTable } from './TargetTable'

const methods = [
  { value: 'h', label: 'H (recommended)', about: 'Small, and quick to make.' },
  { value: 'spyh', label: 'SPYH', about: 'Often the smallest; slower to make.' },
  { value: 'hsi', label: 'HSI', about: 'Larger than H.' },
  { value: 'wp', label: 'Wp', about: 'Larger than H; widely cited.' },
  { value: 'w', label: 'W', about: 'The original, and the largest.' },
]

// Each extra state multiplies the suite by the number of input classes.
const offeredExtra = [0, 1, 2, 3, 4, 5, 6]

export function Setup(): ReactNode {
  const status = useStatus()
  const setup = useCall('TestSetup', { project: status.project.id })
  const tested = useRun('tests')
  const ran = useIsFixed() ? status.run?.result?.options : undefined
  const asRun = (now: ide.TestSetup): ide.TestSetup => ({ ...now, method: ran?.method ?? now.method, extra: ran?.extra ?? now.extra, targets: ran?.targets ?? now.targets })
  return (
    <>
      <OutOfDate run={tested} />
      <Loaded query={setup}>
        {(chosen) => (
          <Flow label="Targets and verdicts">
            <SuiteCard setup={asRun(chosen)} />
            {tested && <Failures run={tested} />}
            <TargetTable setup={asRun(chosen)} />
          </Flow>
        )}
      </Loaded>
    </>
  )
}

function SuiteCard({ setup }: { setup: ide.TestSetup }): ReactNode {
  const status = useStatus()
  const { kind } = status
  const read_only = useIsFixed()
  const options = (read_only && status.run?.result?.options) || status.options
  const method = methods.find(({ value }) => value === setup.method.toLowerCase())
  const extras = [...new Set([...offeredExtra, setup.extra])].map((count) => ({ value: String(count), label: count ? String(count) : 'None' }))
  return (
    <Card>
      <div className="tests-choices">
        <Field label="Method" hint={method?.about}>
          <Select disabled={read_only} value={method?.value ?? setup.method} options={method ? methods : [{ value: setup.method, label: setup.method }, ...methods]} onChange={(value) => setOptions(status, 'Changed the test method', { method: value })} />
        </Field>
        <Field label="Extra states" hint="Covers more hidden faults.">
          <Select disabled={read_only} value={String(setup.extra)} options={extras} onChange={(value) => setOptions(status, 'Changed the extra states', { extra: Number(value) })} />
        </Field>
        <div className="field tests-size" role="status" aria-label="Size of the suite">
          <span className="field-label">Size</span>
          <Size setup={setup} />
        </div>
        <div className="stack tight tests-launch">
          <RunButton>Run the tests</RunButton>
          {kind !== 'machine' && <Checkbox disabled={read_only} checked={!options.no_mutation} onChange={(wanted) => setOptions(status, `Switched mutation ${wanted ? 'on' : 'off'}`, { no_mutation: !wanted })}>With mutation</Checkbox>}
        </div>
      </div>
    </Card>
  )
}

function roughly(count: number): string {
  return count < 1e12 ? formatCount(count) : `10^${Math.floor(Math.log10(count))}`
}

function Size({ setup }: { setup: ide.TestSetup }): ReactNode {
  const reference = useRun('reference')
  const generated = useRun('suite')
  const suite = generated && !generated.outdated ? generated.result.suite : undefined
  const known = reference?.result.reference && !reference.outdated
  const request = known ? { run: reference.id, method: setup.method, extra: setup.extra, implementations: setup.implementations.length > 0 } : null
  const { data: size, error } = useCall('EstimateSuite', suite ? null : request, { fixed: true })
  const observing = ' The tests observe the risk state, which keeps the suite small.'
  if (suite) {
    return (
      <div>
        <b>{plural(suite.tests, 'test')}</b> with {plural(suite.symbols, 'step')}
        <p className="muted small">
          {formatCount(suite.method_tests)} {suite.by_state ? 'that try each state on its own classes' : 'by the method'}, for code with up to {plural(suite.max_states, 'state')}
          {suite.boundary_tests > 0 && `, and ${plural(suite.boundary_tests, 'boundary test')}${suite.boundary_thinned ? ' (a sample)' : ''}`}
          {suite.scan_tests && `, of which ${formatCount(suite.scan_tests)} go through whole scans`}.
          {suite.by_state ? ' The tests observe the risk state, so every method gives this suite.' : generated?.result.reference?.state_observed && observing}
        </p>
        {[suite.incomplete, suite.untried].map((gap) => gap && <p key={gap} className="small toned tone-warn">{gap}</p>)}
      </div>
    )
  }
  if (!known) return <div className="row"><span className="muted">The estimate needs the reference.</span><RunButton small until="reference">Estimate</RunButton></div>
  if (error) return <ErrorView error={error} />
  if (!size) return <span className="muted">Estimating…</span>
  if (size.symbols > size.limit) {
    return <Banner tone="warn"><b>Too large:</b> about {roughly(size.symbols)} steps, and the limit is {formatCount(size.limit)}. Choose fewer extra states{setup.method.startsWith('w') && ', or the H method'}.</Banner>
  }
  return (
    <div>
      Estimated: at most <b>{plural(size.tests, 'test')}</b> with {plural(size.symbols, 'step')}
      <p className="muted small">
        For code with up to {plural(size.max_states, 'state')}.{reference.result.files.includes('classes.json') && ' Boundary tests come on top.'}{size.state_observed && observing}
      </p>
    </div>
  )
}
