import { FileCode, Plus, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, refresh, useCall, type diag, type ide } from '@/api'
import { Editable, go, href, hrefIn, sourceHref, useCommands, useParam, useStatus } from '@/shell'
import { StatusContext } from '@/shell/project'
import { attempt, Banner, Button, Card, Diagnostics, Empty, Flow, Loaded, Page, plural, Select, Table } from '@/ui'
import { EarlierNotice, useEarlierRun } from '../model/EarlierModel'
import { setKey, useEdit } from '../model/form'
import { ActivityGraph } from './ActivityGraph'
import { FactorDetails } from './FactorDetails'
import { openFactorForm } from './FactorForm'
import { FactorTable } from './FactorTable'
import { RiskStates } from './RiskStates'
import './hazards.css'

const title = 'Hazards'
const about = 'What can go wrong, how it is seen, and what the supervisor may do about it.'

export default function Hazards(): ReactNode {
  const status = useStatus()
  const earlier = useEarlierRun()
  const query = useCall('RevisionHazards', { revision: earlier?.revision ?? status.project.head }, { keep: true })
  return (
    <StatusContext value={earlier ? { ...status, read_only: true } : status}>
      {earlier && <EarlierNotice run={earlier} page="hazards" />}
      <Loaded query={query}>{(hazards) => (hazards.root ? <RiskModel hazards={hazards} /> : <NoRiskModel />)}</Loaded>
    </StatusContext>
  )
}

/** Chooses the file at which the risk model starts. */
function Root({ hazards: { root, roots } }: { hazards: ide.Hazards }): ReactNode {
  const edit = useEdit()
  const options = [...new Set([...roots, root])].sort().map((file) => ({ value: file, label: file }))
  return options.length > 1 && (
    <label className="row muted hazards-root" title="The machine starts in this file’s activity. The model is this file and all that it reaches.">
      Starts at <Select value={root} options={options} onChange={(file) => edit(`Made ${file} the root of the risk model`, setKey(['risk'], file))} />
    </label>
  )
}

function RiskModel({ hazards }: { hazards: ide.Hazards }): ReactNode {
  const project = useStatus().project.id
  const [name, select] = useParam('factor')
  const selected = hazards.factors.find((factor) => factor.fields.name === name) ?? hazards.factors[0]
  const add = (): void => openFactorForm(project, null)
  useCommands(useStatus().read_only ? [] : [{ id: 'hazards.add', title: 'Add a factor', run: add }])
  const errors = hazards.problems.filter((problem) => problem.severity === 'error')
  const warnings = hazards.problems.filter((problem) => problem.severity !== 'error')
  const actions = (
    <>
      <Editable><Root hazards={hazards} /></Editable>
      <a className="button" href={sourceHref(selected?.span.file ?? hazards.root, selected?.span.start.line)}><FileCode />Open the text</a>
      <Editable><Button kind="primary" icon={Plus} onClick={add} disabled={hazards.homes.length === 0}>Add factor</Button></Editable>
    </>
  )
  return (
    <Page title={title} about={about} actions={actions} fill>
      <Flow label={title}>
        {errors.length > 0 && <div className="banner tone-fail" role="alert"><Diagnostics list={errors} link={linkTo} /></div>}
        {warnings.length > 0 && (
          <Banner tone="warn">
            <details className="hazards-warnings">
              <summary>{plural(warnings.length, 'warning')}: the controller may not do what the risk model seems to say</summary>
              <Diagnostics list={warnings} link={linkTo} />
            </details>
          </Banner>
        )}
        {hazards.uncounted.length > 0 && (
          <Banner tone="warn" actions={<a className="button small" href={href('model', { tab: 'requirements' })}>Show the objectives</a>}>
            <b>No objective counts the risk of {hazards.uncounted.join(', ')},</b> although that of other factors is counted. So the ranking of policies ignores how severe it is.
          </Banner>
        )}
        <Card flush>
          {selected ? (
            <FactorTable hazards={hazards} selected={selected.fields.name} onSelect={select} />
          ) : (
            <Empty icon={TriangleAlert} title="No factors yet">A factor is one hazard, such as a person in the way. Add the first one.</Empty>
          )}
        </Card>
        {selected && <FactorDetails hazards={hazards} factor={selected} />}
        {selected && <RiskStates revision={hazards.revision} />}
        {hazards.activities.length > 0 && <ActivityGraph revision={hazards.revision} activities={hazards.activities} />}
      </Flow>
    </Page>
  )
}

function linkTo({ file, start }: diag.Span): string {
  return sourceHref(file, start.line, start.column)
}

const excerpt = `PED desc "A pedestrian is on the road ahead"
  guard "crossing"
  detectedBy (.seePerson)
  mitigatedBy (.brake, .creep)
  resumedBy (.driveOn)
  prob=0.01 sev=10;`

/** The factors of a project whose controller is written in PRISM. */
function DeclaredFactors(): ReactNode {
  const form = useCall('Form', { project: useStatus().project.id }).data
  const factors = form?.variables.filter(({ name }) => form.interface.factors?.includes(name)) ?? []
  return factors.length > 0 && (
    <Card title="Risk factors" about="The variables in which the supervisor keeps the phase of each hazard." flush>
      <Table
        label="Risk factors" rows={factors} rowKey={({ name }, index) => `${name} ${index}`}
        columns={[
          { title: 'Factor', width: '16%', cell: ({ name }) => <b className="mono">{name}</b> },
          { title: 'Meaning', cell: ({ meaning }) => meaning || <span className="muted">The model has no comment after its declaration.</span> },
          { title: 'Phases', cell: ({ range }) => <code className="muted">{range}</code> },
          { title: 'Reactions', untitled: true, align: 'right', cell: ({ name }) => <a href={href('graph', { factor: name })}>On the graph</a> },
        ]}
      />
    </Card>
  )
}

function NoRiskModel(): ReactNode {
  const { read_only } = useStatus()
  const openExample = async (): Promise<void> => {
    const example = await call('OpenProject', { source: 'example:shuttle' })
    await refresh()
    go(hrefIn(example.id, 'hazards'))
  }
  const actions = (
    <>
      <Button onClick={() => void attempt(openExample)}>Open the shuttle example</Button>
      {!read_only && <a className="button" href={sourceHref('surety.toml')}>Edit surety.toml</a>}
    </>
  )
  return (
    <Page title={title} about={about}>
      <DeclaredFactors />
      <Empty title="This project has no risk model" actions={actions}>
        <div className="stack">
          <p>With one, you list the hazards and the ways to handle them, and Surety writes the controller’s commands:</p>
          <pre className="hazards-excerpt">{excerpt}</pre>
          <p>In <code>surety.toml</code>, replace <code>world</code> by a <code>risk</code> file and a <code>template</code>.</p>
        </div>
      </Empty>
    </Page>
  )
}
