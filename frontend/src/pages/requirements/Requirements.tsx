import { Check, Download, ListChecks, Upload } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, chooseFiles, refresh, saveDownload, useCall, type requirements } from '@/api'
import { ensureSaved } from '@/saving'
import { href, RunGate, setParams, useAddress, useIsFixed, useStatus, type StageRun } from '@/shell'
import { attempt, Banner, Button, Card, Empty, Facts, Flow, formatCount, Loaded, Page, plural, Shortened, StateBadge, Table, toast } from '@/ui'

export default function Requirements(): ReactNode {
  const project = useStatus().project.id
  const bringIn = async (): Promise<void> => {
    const [file] = await chooseFiles({ accept: '.reqif,.reqifz,.csv,.xlsx' })
    if (!file) return
    await ensureSaved(project)
    const { added, changed, withdrawn } = await call('ImportRequirements', { project, file })
    await refresh()
    toast(`${plural(added.length, 'requirement')} added, ${changed.length} changed and ${withdrawn.length} withdrawn.`, 'neutral')
  }
  const actions = !useIsFixed() && <Button icon={Upload} onClick={() => attempt(bringIn())}>Import</Button>
  return (
    <Page title="Requirements" about="Each requirement with its verdict, and the edges, code and tests that bear on it." actions={actions} fill>
      <RunGate stage="model" also={['rules', 'tests']} what="its requirements">{(run) => <Loader key={run.id} run={run} />}</RunGate>
    </Page>
  )
}

function Loader({ run }: { run: StageRun }): ReactNode {
  const outdated = useStatus().stages.some(({ state }) => state === 'outdated') || run.outdated
  return <Loaded query={useCall('Requirements', { run: run.id }, { fixed: true })}>{(list) => <Traces run={{ ...run, outdated }} list={list} />}</Loaded>
}

const keyOf = ({ kind, id }: requirements.Traced): string => (kind === 'imported' ? `imported ${id}` : id)

function Traces({ run, list }: { run: StageRun; list: requirements.Traced[] }): ReactNode {
  const chosen = useAddress().params.get('requirement')
  const selected = list.find((requirement) => keyOf(requirement) === chosen)
  if (list.length === 0) return <Empty icon={ListChecks} title="The project requires nothing">Add a constraint or a rule under Model, or import requirements.</Empty>
  const save = (ending: string): Promise<boolean> => attempt(call('DownloadRequirements', { run: run.id, ending }).then(saveDownload))
  const exports = !run.outdated && <><Button icon={Download} onClick={() => save('.reqif')}>ReqIF</Button><Button icon={Download} onClick={() => save('.xlsx')}>Matrix as xlsx</Button></>
  return (
    <Flow label="Requirements">
      <Card title={plural(list.length, 'requirement')} actions={exports} flush>
        <Table
          label="Requirements" rows={list} rowKey={keyOf} selected={chosen} onSelect={(requirement) => setParams({ requirement: keyOf(requirement) })}
          columns={[
            { title: 'Id', width: 90, cell: ({ id }) => id, sort: ({ id }) => id },
            { title: 'Requirement', cell: ({ text, formal }) => text || (formal ? <code>{formal}</code> : 'Withdrawn') },
            { title: 'Kind', cell: ({ kind }) => kind, sort: ({ kind }) => kind },
            { title: 'Gaps', align: 'right', cell: ({ gaps }) => gaps?.length, sort: ({ gaps }) => gaps?.length ?? 0 },
            { title: 'Verdict', cell: ({ verdict }) => <StateBadge state={run.outdated && verdict === 'pass' ? 'outdated' : verdict} /> },
          ]}
        />
      </Card>
      {selected && <Trace requirement={selected} outdated={run.outdated} />}
    </Flow>
  )
}

function Trace({ requirement, outdated }: { requirement: requirements.Traced; outdated: boolean }): ReactNode {
  const { id, formal, source, hazard, covered_by, scenarios, edges, gaps, was } = requirement
  const project = useStatus().project.id
  const accept = (): Promise<boolean> => attempt(ensureSaved(project).then(() => call('AcceptRequirement', { project, id })).then(refresh))
  const actions = !useIsFixed() && was && !outdated && <Button icon={Check} onClick={accept}>Accept the change</Button>
  return (
    <Card title={id} actions={actions}>
      {gaps?.map((gap) => <Banner key={gap} tone="warn">{gap}</Banner>)}
      <Facts
        facts={[
          ['Statement', formal && <code key="formal">{formal}</code>], ['Source', source], ['Hazard', hazard], ['Safety function', requirement.function],
          ['Covered by', covered_by?.map((other) => <span key={other}><a href={href('requirements', { requirement: other })}>{other}</a> </span>)],
          ['Scenarios', scenarios && <a key="scenarios" href={href('scenarios')}>{scenarios.join(', ')}</a>],
        ]}
      />
      {edges && (
        <Shortened list={edges} length={30}>
          {(some) => (
            <Table
              label={`The edges of ${id}`} rows={some} rowKey={({ edge }) => edge}
              columns={[
                { title: 'Edge', cell: ({ edge, action, beyond }) => <><a href={href('graph', { edge })}>{edge}</a> {action}{beyond && ', beyond the model'}</> },
                { title: 'Code', cell: ({ edge, code }) => code && <a href={href('code', { edge })}>{code.join(', ')}</a> },
                { title: 'Tests', align: 'right', cell: ({ edge, tests }) => tests > 0 ? <a href={href('tests', { edge })}>{formatCount(tests)}</a> : 'None' },
                { title: 'Their verdict', cell: ({ verdict }) => verdict && <StateBadge state={outdated && verdict === 'pass' ? 'outdated' : verdict} /> },
              ]}
            />
          )}
        </Shortened>
      )}
    </Card>
  )
}
