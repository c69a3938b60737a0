// How a project stands against the folder that it was opened from.
import { FolderSync } from 'lucide-react'
import { lazy, Suspense, useState, type ReactNode } from 'react'
import { call, refresh, useCall, type ide } from '@/api'
import { ensureSaved } from '@/saving'
import { attempt, Banner, Button, commitInput, Dialog, Loaded, Loading, openDialog, Segmented, toast } from '@/ui'
import { useCommands } from './commands'

const DiffView = lazy(() => import('@/editor/DiffView').then((module) => ({ default: module.DiffView })))

/** The name of a project's file on disk, where the project file may have one of its own. */
const onDisk = (name: string, { file }: ide.Folder): string => (name === 'surety.toml' ? file.replace(/^.*[\\/]/, '') : name)
const listed = (names: string[], folder: ide.Folder): string => names.map((name) => onDisk(name, folder)).join(', ')

async function saveToFolder(project: number): Promise<void> {
  commitInput()
  await ensureSaved(project)
  const folder = await call('SaveToFolder', { project })
  await refresh()
  if (folder.conflicts.length > 0) toast('Nothing was saved, as the folder has changed too. Compare the versions first.', 'warn')
  else toast(`Saved to ${folder.file.replace(/[\\/][^\\/]*$/, '')}`)
}

export function FolderNotice({ project }: { project: number }): ReactNode {
  const folder = useCall('Folder', { project }).data
  const save = (): Promise<boolean> => attempt(saveToFolder(project))
  useCommands(folder?.file ? [{ id: 'project.save', title: 'Save to the folder', detail: 'This project', icon: FolderSync, keys: 'Mod+S', run: save }] : [])
  if (!folder) return null
  if (folder.problem) return <Banner tone="warn" strip><b>The project’s folder cannot be read.</b> The workspace keeps its own copy. {folder.problem.split('\n')[0]}</Banner>
  if (folder.conflicts.length > 0) {
    const compare = (): void => openDialog((close) => <Conflicts project={project} folder={folder} onClose={close} />)
    return (
      <Banner tone="warn" strip actions={<Button small onClick={compare}>Compare and choose…</Button>}>
        <b>{listed(folder.conflicts, folder)} changed both in the folder and here.</b> Until you choose, this page shows your version, and the folder keeps its own.
      </Banner>
    )
  }
  return folder.unsaved.length > 0 && (
    <Banner strip actions={<Button small icon={FolderSync} onClick={save}>Save to the folder</Button>}>
      The folder does not have your changes to <b>{listed(folder.unsaved, folder)}</b> yet.
    </Banner>
  )
}

const sides = [{ value: 'mine', label: 'Keep mine' }, { value: 'disk', label: 'Take the folder’s' }]

function Conflicts({ project, folder, onClose }: { project: number; folder: ide.Folder; onClose: () => void }): ReactNode {
  const { head, on_disk, conflicts } = folder
  const mine = useCall('RevisionSources', { revision: head }, { fixed: true })
  const theirs = useCall('RevisionSources', { revision: on_disk }, { fixed: true })
  const [chosen, setChosen] = useState<Record<string, string>>({})
  const run = async (): Promise<void> => {
    await ensureSaved(project)
    await call('ResolveFolder', { project, head, on_disk, take_disk: conflicts.filter((name) => chosen[name] === 'disk') })
    await refresh()
  }
  return (
    <Dialog title="Changed in the folder and here" width={900} onClose={onClose} submit={{ label: 'Go on with these', disabled: conflicts.some((name) => !chosen[name]), run }}>
      <p>Lines marked − are only in the folder, and lines marked + only in your version. You choose a whole file; the other version stays in the history.</p>
      <Loaded query={mine}>
        {({ files: after }) => (
          <Loaded query={theirs}>
            {({ files: before }) => conflicts.map((name) => (
              <section key={name} className="stack tight" aria-label={name}>
                <div className="row">
                  <b className="mono">{onDisk(name, folder)}</b>
                  <span className="grow muted">{!(name in before) ? 'is gone from the folder' : !(name in after) && 'was removed here'}</span>
                  <Segmented label={`Version of ${name}`} value={chosen[name] ?? ''} options={sides} onChange={(side) => setChosen({ ...chosen, [name]: side })} />
                </div>
                <Suspense fallback={<Loading />}><DiffView name={name} before={before[name] ?? ''} after={after[name] ?? ''} /></Suspense>
              </section>
            ))}
          </Loaded>
        )}
      </Loaded>
    </Dialog>
  )
}
