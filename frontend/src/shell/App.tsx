import { ArrowLeft, CircleQuestionMark, FolderOpen, FolderPlus, House, Search, SunMoon } from 'lucide-react'
import { useEffect, useState, type ReactNode } from 'react'
import { useCall } from '@/api'
import { outage } from '@/api/queries'
import { useCell } from '@/cell'
import { recoverEdits } from '@/saving'
import { Banner, Empty, Loading, openDialog, Overlays, sentence } from '@/ui'
import { go, hrefIn, useAddress } from './address'
import { useCommands } from './commands'
import { Help } from './Help'
import { pages } from './pages'
import { PageView } from './PageView'
import { Palette } from './Palette'
import { newProject, openFolder } from './projectDialogs'
import { Brand, ShellButtons } from './SideBar'
import { switchTheme } from './theme'
import { Workbench } from './Workbench'
import './shell.css'

export function App(): ReactNode {
  const session = useCall('Session', {}, { fixed: true })
  const { project, page } = useAddress()
  const unreachable = useCell(outage)
  const [ready, setReady] = useState(false)
  useEffect(() => {
    if (!session.data) return
    recoverEdits(session.data.workspace)
    if (session.data.first_project && !location.hash) go(hrefIn(session.data.first_project, 'overview'), { replace: true })
    setReady(true)
  }, [session.data])

  useCommands([
    { id: 'start', title: 'Go to the start page', icon: House, run: () => go(hrefIn(null, 'start')) },
    { id: 'project.new', title: 'New project…', icon: FolderPlus, run: () => newProject('template') },
    { id: 'project.open', title: 'Open a folder…', icon: FolderOpen, run: openFolder },
    ...pages.flatMap((definition) => definition.commands ?? []),
    { id: 'theme', title: 'Switch between light and dark', icon: SunMoon, run: switchTheme },
    { id: 'back', title: 'Go back', icon: ArrowLeft, run: () => history.back() },
    { id: 'help', title: 'How Surety works', icon: CircleQuestionMark, keys: 'F1', run: () => openDialog((close) => <Help onClose={close} />) },
    { id: 'palette', title: 'Command palette', icon: Search, keys: 'Mod+K', run: () => openDialog((close) => <Palette onClose={close} />) },
  ])

  if (!ready) {
    return <main className="app">{session.error ? <Empty title="Surety cannot start">{sentence(session.error.message)}</Empty> : <Loading />}</main>
  }
  return (
    <div className="app">
      {unreachable && <Banner tone="fail" strip>{sentence(unreachable)} Your edits are kept in this browser until they can be saved.</Banner>}
      {project === null ? (
        <>
          <header className="top-bar">
            <Brand />
            <span className="grow" />
            <ShellButtons />
          </header>
          <PageView page={pages.find((definition) => definition.standalone && definition.id === page)} />
        </>
      ) : (
        <Workbench key={project} project={project} />
      )}
      <Overlays />
    </div>
  )
}
