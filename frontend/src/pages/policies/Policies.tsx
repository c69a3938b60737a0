import { CircleOff } from 'lucide-react'
import { useMemo, type ReactNode } from 'react'
import { useCall, type policy } from '@/api'
import { goWithParams, RunGate, setOptions, setParams, useParam, useStatus, type StageRun } from '@/shell'
import { Banner, Button, Empty, Flow, formatCount, Loaded, Page, plural, Select, Split, StateBadge, Tabs } from '@/ui'
import { Analyses } from '../model/Console'
import { Comparison } from './Comparison'
import { findPolicy, withEquivalents, type FrontView } from './front'
import { ParetoPlot } from './ParetoPlot'
import { PolicyDetails } from './PolicyDetails'
import { PolicyTable } from './PolicyTable'
import { Rejected } from './Rejected'
import './policies.css'

export default function Policies(): ReactNode {
  return (
    <Page title="Policies" about="The supervisors that meet every constraint and that no other beats. Select the one to build." fill>
      <RunGate stage="policies" file="policies.json" what="its policies">{(run) => <Loader run={run} />}</RunGate>
    </Page>
  )
}

function Loader({ run }: { run: StageRun }): ReactNode {
  return <Loaded query={useCall('Front', { run: run.id }, { fixed: true })}>{(found) => <Front run={run} found={found} />}</Loaded>
}

function describeSearch({ method, searched, designs, evaluations, budget }: policy.Front): string {
  return `Search: ${method}, ${formatCount(searched)} of ${BigInt(designs).toLocaleString('en')} designs, ${plural(evaluations, 'evaluation')}. The budget is ${formatCount(budget)}; set it under [search] in surety.toml.`
}

function Front({ run, found }: { run: StageRun; found: policy.Front }): ReactNode {
  const status = useStatus()
  const { digest, design, reason } = status.selection
  // Unless the user chooses, the run takes the best policy that keeps the rules, which only a run can tell.
  const wanted = digest || status.options.policy || (run.result.options.policy || run.outdated ? undefined : run.result.policy?.id)
  const front = useMemo(
    (): FrontView => ({ ...found, run: run.id, constraints: run.result.constraints ?? [], selected: wanted ? findPolicy(found, wanted) : found.policies[0] }),
    [found, run.id, run.result.constraints, wanted],
  )
  const [[named], [compared], [askedTab]] = [useParam('policy'), useParam('compare'), useParam('tab')]
  const setTab = (tab: string): void => goWithParams({ tab })
  const shown = findPolicy(front, named) ?? front.selected ?? front.policies[0]
  const tabs = [
    { value: 'front', label: 'Front', badge: formatCount(front.policies.length) },
    ...(shown ? [{ value: 'compare', label: 'Compare' }, { value: 'analyses', label: 'Analyses' }] : []),
    { value: 'rejected', label: 'Rejected designs', badge: formatCount(front.rejected.length) },
  ]
  const tab = tabs.find(({ value }) => value === (askedTab ?? (compared && 'compare')))?.value ?? (shown ? 'front' : 'rejected')
  const none = front.proved ? 'No policy exists' : 'No policy was found'
  return (
    <>
      <Tabs label="Policies" value={tab} onChange={setTab} tabs={tabs}>
        <span className="muted small" title={describeSearch(front)}>
          {front.proved ? 'No policy was overlooked.' : 'The search was not complete, so it may have missed a policy.'}
        </span>
        <StateBadge state={!front.proved ? 'inconclusive' : !shown ? 'fail' : run.outdated ? 'outdated' : 'pass'}>{!shown ? none : front.proved ? 'Front proved' : 'Best found'}</StateBadge>
      </Tabs>
      {shown && !front.selected && (
        <Banner tone="warn" strip actions={<Button small onClick={() => setOptions(status, 'Took the best policy', { policy: null, reason: null })}>Take the best policy</Button>}>
          <b>The policy that you selected is no longer on the front.</b> {design && <>It was <code>{design}</code>{reason && `, chosen because: “${reason}”`}. </>}Select another before the next run.
        </Banner>
      )}
      {shown && named && !findPolicy(front, named) && <Banner tone="warn" strip>This front has no policy {named}. Showing {shown.id}.</Banner>}
      {tab === 'rejected' ? <Rejected front={front} /> : !shown ? (
        <Empty icon={CircleOff} title={none} actions={<Button onClick={() => setTab('rejected')}>See why designs were rejected</Button>}>
          {front.proved ? 'Every design breaks a constraint, has a conflict or stops time.' : 'One may still exist. Raise the budget under [search] in surety.toml.'}
        </Empty>
      ) : tab === 'compare' ? (
        <Comparison front={front} first={shown} second={findPolicy(front, compared)} />
      ) : tab === 'analyses' ? (
        <PolicyAnalyses front={front} shown={shown} outdated={run.outdated} />
      ) : (
        <Split id="policies" side="right" size={330} pane={<PolicyDetails front={front} shown={shown} />}>
          <ParetoPlot front={front} shown={shown} />
          <PolicyTable front={front} shown={shown} />
        </Split>
      )}
    </>
  )
}

function PolicyAnalyses({ front, shown, outdated }: { front: FrontView; shown: policy.Policy; outdated: boolean }): ReactNode {
  const options = withEquivalents(front.policies).map(({ id }) => ({ value: id, label: id === front.selected?.id ? `${id} (selected)` : id }))
  return (
    <Flow label="Analyses">
      <label className="row">Policy <Select value={shown.id} options={options} onChange={(id) => setParams({ policy: id })} /></label>
      <Loaded query={useCall('FrontPolicy', { run: front.run, policy: shown.id }, { fixed: true })}>
        {({ analyses }) => analyses.length > 0 ? <Analyses analyses={analyses} policy={shown.id} outdated={outdated} /> : (
          <Empty title="No analyses">Name a properties file in surety.toml, and each of its properties is evaluated here.</Empty>
        )}
      </Loaded>
    </Flow>
  )
}
