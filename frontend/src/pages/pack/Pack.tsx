import { ClipboardCheck, Download, FileText, Minus, PackageOpen, RotateCw, ShieldCheck } from 'lucide-react'
import type { ReactNode } from 'react'
import { call, saveDownload, useCall, type ide } from '@/api'
import { ExportReview } from '@/review/ExportReview'
import { NotesCard, SignOffLine } from '@/review/Note'
import { ReportFrame } from '@/review/ReportFrame'
import { go, href, useParam, useStatus } from '@/shell'
import { attempt, Banner, Button, Card, Empty, Facts, Flow, formatCount, Loaded, Page, Tabs } from '@/ui'
import { openPack, verifyAgain } from './dialogs'
import { Verification } from './Verification'

export default function Pack(): ReactNode {
  const { project, read_only } = useStatus()
  const query = useCall('Pack', read_only ? { project: project.id } : null)
  if (!read_only) return <Empty icon={PackageOpen} title="This project is no evidence pack" actions={<Button onClick={openPack}>Open a pack…</Button>} />
  const actions = <><Button icon={RotateCw} onClick={() => verifyAgain(project.id)}>Verify again…</Button><ExportReview /></>
  return (
    <Page title="Pack" about="Read-only. The other pages show what it holds, and you can review it there." actions={actions} fill>
      <Loaded query={query}>{(pack) => <Parts pack={pack} />}</Loaded>
    </Page>
  )
}

function Parts({ pack }: { pack: ide.Pack }): ReactNode {
  const { run } = useStatus()
  const [asked] = useParam('tab')
  const verified = run && !run.withheld
  const tabs = [
    { value: 'verification', label: 'Verification', icon: ShieldCheck },
    // Both would show verdicts that nobody can vouch for.
    ...(verified ? [{ value: 'report', label: 'Report', icon: FileText }, { value: 'review', label: 'The sender’s review', icon: ClipboardCheck }] : []),
  ]
  const tab = tabs.find(({ value }) => value === asked)?.value ?? 'verification'
  return (
    <>
      {verified && (
        <Tabs label="Parts of the pack" value={tab} tabs={tabs} onChange={(value) => go(href('pack', { tab: value }))}>
          {tab === 'report' && <Button small icon={Download} onClick={() => void attempt(call('DownloadRunFile', { run: run.id, name: 'report.pdf' }).then(saveDownload))}>Save the PDF</Button>}
        </Tabs>
      )}
      {tab === 'verification' && <Verification pack={pack} />}
      {tab === 'report' && run && <Report run={run.id} />}
      {tab === 'review' && <SendersReview />}
    </>
  )
}

function Report({ run }: { run: number }): ReactNode {
  const report = useCall('RunText', { run, name: 'report.html' }, { fixed: true })
  return (
    <>
      {report.data?.cut && <Banner tone="warn" strip>This is only the beginning. Save the PDF to see all of it.</Banner>}
      <Loaded query={report}>{({ text }) => <ReportFrame title="The pack’s report" html={text} />}</Loaded>
    </>
  )
}

function SendersReview(): ReactNode {
  const { project, stages } = useStatus()
  return (
    <Loaded query={useCall('PackReview', { project: project.id }, { fixed: true })}>
      {({ history, findings, comments, sign_offs, edges, edges_left }) => history.length === 0 ? (
        <Empty icon={Minus} title="The pack holds no review">Nobody had reviewed this run when it was exported.</Empty>
      ) : (
        <Flow label="The sender’s review">
          <Card title="Edges and sign-offs" about="As the sender recorded them; names are not checked. Your own review is kept apart, on the Review page.">
            <Facts
              facts={[
                ['Edges', `${formatCount(edges.length - edges_left)} of ${formatCount(edges.length)} marked as reviewed`],
                ...stages.map(({ id, title }): [string, ReactNode] => {
                  const entries = sign_offs.filter(({ item }) => item.id === id)
                  return [title, entries.length > 0 ? entries.map((entry) => <SignOffLine key={entry.number} entry={entry} />) : <span className="muted">Not signed off</span>]
                }),
              ]}
            />
          </Card>
          <NotesCard title="Open findings" notes={findings.filter(({ open }) => open)} readOnly />
          <NotesCard title="Resolved findings" notes={findings.filter(({ open }) => !open)} readOnly />
          <NotesCard title="Comments" notes={comments} readOnly />
        </Flow>
      )}
    </Loaded>
  )
}
