import { ClipboardCheck, Flag, GitCompareArrows, ListChecks, ScrollText, Signature, Spline } from 'lucide-react'
import type { ReactNode } from 'react'
import type { ide } from '@/api'
import { useReview } from '@/review'
import { ExportReview } from '@/review/ExportReview'
import { ReviewerButton } from '@/review/reviewer'
import { awaitsRun } from '@/review/useReview'
import { go, href, RunButton, useCommands, useParam, useStatus } from '@/shell'
import { Banner, Empty, Loaded, Page, Tabs } from '@/ui'
import { Changes } from './Changes'
import { Claims } from './Claims'
import { Edges } from './Edges'
import { Findings } from './Findings'
import { Log } from './Log'
import { SignOffs, validSignOffs } from './SignOffs'
import './page.css'

export default function Review(): ReactNode {
  const { run, read_only } = useStatus()
  const query = useReview()
  const actions = <><ReviewerButton />{read_only && <ExportReview />}</>
  return (
    <Page title="Review" about="Each entry is bound to exactly what you saw, and goes out of date when that changes." actions={actions} fill>
      {run ? <Loaded query={query}>{(whole) => <Parts whole={whole} />}</Loaded> : (
        <Empty icon={ClipboardCheck} title="Nothing to review yet" actions={<RunButton>Run now</RunButton>}>
          Run the project, then go through its edges, constraints and assumptions here.
        </Empty>
      )}
    </Page>
  )
}

function Parts({ whole }: { whole: ide.Review }): ReactNode {
  const { stages, read_only } = useStatus()
  const [asked] = useParam('tab')
  const signed = stages.filter(({ id }) => validSignOffs(whole, id).length > 0).length
  const left = awaitsRun(whole) ? 'out of date' : `${whole.edges_left} left`
  const tabs = [
    { value: 'edges', label: 'Edges', icon: Spline, badge: whole.edges.length > 0 ? left : undefined, view: Edges },
    { value: 'claims', label: 'Constraints and assumptions', icon: ListChecks, view: Claims },
    { value: 'findings', label: 'Findings', icon: Flag, badge: `${whole.open_findings} open`, view: Findings },
    ...(read_only ? [] : [{ value: 'changes', label: 'Changes', icon: GitCompareArrows, badge: whole.changes?.edges.length || undefined, view: Changes }]),
    { value: 'sign-off', label: 'Sign-off', icon: Signature, badge: `${signed} of ${stages.length}`, view: SignOffs },
    { value: 'history', label: 'History', icon: ScrollText, view: Log },
  ]
  const tab = tabs.find(({ value }) => value === asked) ?? tabs[0]
  const show = (value: string): void => go(href('review', { tab: value }))
  useCommands(tabs.map(({ value, label, icon }) => ({ id: `review.${value}`, title: `Show ${label}`, detail: 'Review', icon, run: () => show(value) })))
  const seeChanges = whole.changes && tab?.value !== 'changes' && <a className="button small" href={href('review', { tab: 'changes' })}>See what changed</a>
  return tab && (
    <>
      {whole.outdated.length > 0 ? !read_only && (
        <Banner tone="warn" strip actions={<>{seeChanges}<RunButton small>Run again</RunButton></>}>
          <b>Out of date.</b> The project has changed since the run that is under review.
        </Banner>
      ) : seeChanges && (
        <Banner tone="warn" strip actions={seeChanges}><b>Some of the review is out of date.</b> The project has changed since.</Banner>
      )}
      <Tabs label="Parts of the review" value={tab.value} tabs={tabs} onChange={show} />
      <tab.view whole={whole} />
    </>
  )
}
