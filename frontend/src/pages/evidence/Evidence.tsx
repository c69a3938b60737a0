import { Download, Package } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { useReview } from '@/review'
import { ReportFrame } from '@/review/ReportFrame'
import { awaitsRun } from '@/review/useReview'
import { href, RunButton, useCommands, useStatus } from '@/shell'
import { Banner, Button, Empty, Facts, formatCount, Inspector, Loaded, openDialog, Page, plural, Section, Split, StateBadge, Tag } from '@/ui'
import { ExportDialog } from './ExportDialog'
import './evidence.css'

const about = 'One file that an assessor can check again, without trusting you or this machine.'

export default function Evidence(): ReactNode {
  const { run, read_only } = useStatus()
  if (run && !read_only) return <Preview run={run} />
  return (
    <Page title="Evidence" about={about} fill>
      {read_only ? (
        <Empty icon={Package} title="This is a pack already" actions={<a className="button" href={href('pack')}>See its verification</a>} />
      ) : (
        <Empty icon={Package} title="No evidence yet" actions={<RunButton>Run now</RunButton>}>A pack holds the results of a run, whatever its verdict.</Empty>
      )}
    </Page>
  )
}

function Preview({ run }: { run: ide.Run }): ReactNode {
  const status = useStatus()
  const request = { project: status.project.id, run: run.id }
  const report = useCall('PreviewReport', request)
  const whole = useReview()
  const state = whole.data?.outdated.length ? 'outdated' : status.state
  const askToExport = (): void => openDialog((close) => <ExportDialog request={request} state={state} onClose={close} />)
  useCommands([{ id: 'evidence.export', title: 'Export the evidence pack…', icon: Download, run: askToExport }])
  const summary = <Loaded query={whole}>{(loaded) => <Summary run={run} state={state} whole={loaded} />}</Loaded>
  return (
    <Page title="Evidence" about={about} actions={<Button kind="primary" icon={Download} onClick={askToExport}>Export…</Button>} fill>
      <Split id="evidence" side="left" size={300} pane={summary}>
        <Loaded query={report}>{({ text }) => <ReportFrame title="Preview of the report" html={text} />}</Loaded>
      </Split>
    </Page>
  )
}

const contents = [
  'The report, as HTML and PDF, with its safety argument and trace matrix',
  'The sources, the reference, the suite and the generated code',
  'Raw logs, JUnit XML and the mutation report',
  'The review, with its whole history',
  'Digests, versions, and material for qualifying the tool',
]

function Summary({ run, state, whole }: { run: ide.Run; state: ide.State; whole: ide.Review }): ReactNode {
  const { stages } = useStatus()
  const amiss = stages.filter((stage) => stage.state !== 'passed')
  const valid = whole.sign_offs.filter(({ standing }) => standing === 'current')
  const rejections = valid.filter(({ decision }) => decision === 'rejected').length
  const lapsed = whole.sign_offs.length - valid.length
  const link = (tab: string, text: string): ReactNode => <a href={href('review', { tab })}>{text}</a>
  return (
    <Inspector title="What the pack will say">
      <div className="stack tight">
        <div><StateBadge state={state} /></div>
        <p className="review-text">{state === 'outdated' ? 'The project has changed since this run. The first page says so.' : run.summary}</p>
        {state === 'outdated' && <div><RunButton small>Run again</RunButton></div>}
      </div>
      {amiss.length > 0 && <Section title="Stages without a pass"><Facts facts={amiss.map(({ title, state: now }) => [title, <StateBadge state={now} />])} /></Section>}
      <Section title="Review">
        {whole.open_findings > 0 && <Banner tone="warn">{link('findings', plural(whole.open_findings, 'open finding'))} will be on the first page.</Banner>}
        <Facts
          facts={[
            ['Findings', whole.open_findings === 0 && link('findings', 'None open')],
            ['Edges', whole.edges.length > 0 && link('edges', awaitsRun(whole) ? 'Out of date' : `${formatCount(whole.edges.length - whole.edges_left)} of ${formatCount(whole.edges.length)} reviewed`)],
            ['Sign-offs', (
              <div className="row wrap evidence-tags">
                {link('sign-off', plural(valid.length - rejections, 'approval'))}
                {rejections > 0 && <Tag tone="fail">{plural(rejections, 'rejection')}</Tag>}
                {lapsed > 0 && <Tag tone="warn">{formatCount(lapsed)} out of date</Tag>}
              </div>
            )],
          ]}
        />
      </Section>
      <Section title="What it holds"><ul className="evidence-contents">{contents.map((part) => <li key={part}>{part}</li>)}</ul></Section>
    </Inspector>
  )
}
