import { FolderX } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import { call, CallError, useCall } from '@/api'
import { Empty, Loading, sentence, Split } from '@/ui'
import { go, href, hrefIn, useAddress } from './address'
import { useCommands } from './commands'
import { LogPanel } from './LogPanel'
import { Notices } from './Notices'
import { pages, pagesOf } from './pages'
import { PageView } from './PageView'
import { PipelineBar } from './PipelineBar'
import { StatusContext, useStatus } from './project'
import { projectActions } from './projectDialogs'
import { SideBar } from './SideBar'

/** Everything around the pages of one project. */
export function Workbench({ project }: { project: number }): ReactNode {
  const run = Number(useAddress().params.get('run')) || undefined
  const { data: status, error } = useCall('Status', { project, run }, { keep: true })
  useEffect(() => {
    // Only the order of the recent projects depends on it.
    call('TouchProject', { project }).catch(() => undefined)
  }, [project])

  if (status && !(error instanceof CallError)) {
    return <StatusContext value={status}><Frame /></StatusContext>
  }
  return (
    <main className="fill">
      {error ? (
        <Empty icon={FolderX} title="This cannot be opened" actions={<a className="button" href={hrefIn(null, 'start')}>Go to the start page</a>}>
          {sentence(error.message)}
        </Empty>
      ) : (
        <Loading />
      )}
    </main>
  )
}

function Frame(): ReactNode {
  const status = useStatus()
  const { page } = useAddress()
  const [logOpen, setLogOpen] = useState(false)
  useCommands([
    ...pagesOf(status).map(({ id, title, icon }, index) => ({
      id: `page.${id}`, title: `Go to ${title}`, icon, keys: index < 9 ? `Alt+${index + 1}` : undefined, run: () => go(href(id)),
    })),
    ...projectActions(status.project).map(({ id, label, icon, run }) => ({ id, title: label, detail: 'This project', icon, run })),
  ])
  return (
    <div className="workbench">
      <SideBar />
      <div className="fill">
        <PipelineBar logOpen={logOpen} onToggleLog={() => setLogOpen(!logOpen)} />
        <Notices />
        <Split id="log" side="bottom" size={220} pane={logOpen && <LogPanel onClose={() => setLogOpen(false)} />}>
          <PageView page={pages.find((definition) => !definition.standalone && definition.id === page)} projectName={status.project.name} />
        </Split>
      </div>
    </div>
  )
}
