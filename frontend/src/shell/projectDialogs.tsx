// Making, opening and managing projects, from the start page, the palette and the menus.
import { Copy, Download, FolderOpen, FolderOutput, Pencil, Trash2, Upload } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { call, chooseFiles, native, refresh, saveDownload, type ide, type store } from '@/api'
import { discardEdits, ensureSaved } from '@/saving'
import { attempt, Banner, Button, Dialog, Field, Input, openDialog, Segmented, Tag, toast, type MenuItem } from '@/ui'
import { address, go, hrefIn } from './address'

export async function openProject(source: string): Promise<void> {
  const { id, head, imported, origin } = await call('OpenProject', { source })
  go(hrefIn(id, 'overview'))
  if (imported > head && origin.startsWith('example:')) toast('The example has changed since you edited it here. Your edits stay in front; History has the new files to compare and restore.', 'warn')
}

export async function openFolder(): Promise<void> {
  if (!native) return openDialog((close) => <OpenFolder onClose={close} />)
  const folder = await native.ChooseFolder('Open a folder with a surety.toml')
  if (folder) await openProject(folder)
}

function OpenFolder({ onClose }: { onClose: () => void }): ReactNode {
  const [path, setPath] = useState('')
  return (
    <Dialog
      title="Open a folder" width={540} onClose={onClose} submit={{ label: 'Open', disabled: !path.trim(), run: () => openProject(path) }}
      actions={<Button kind="quiet" icon={Upload} onClick={() => newProject('model')}>Upload files instead</Button>}
    >
      <Field label="Folder or project file" hint="A folder with a surety.toml, on the machine where Surety runs. Surety follows changes in it, and writes to it only when you save to the folder.">
        <Input mono value={path} onChange={setPath} placeholder="~/projects/cell" />
      </Field>
    </Dialog>
  )
}

const starts = {
  template: { label: 'Template', about: 'A small, commented project to change: a press and its operator, with a cyclic supervisor, a fault state and a rule.' },
  model: { label: 'Model', about: 'A PRISM model, with its properties file if it has one; a risk model with its template; or all the files of a project with its surety.toml.' },
  machine: { label: 'Machine', about: 'A Mealy machine (.dot, .csv, .fsm) or a reference.json. Surety derives a complete test suite from it and runs that on your own implementation.' },
}

type Start = keyof typeof starts

export function newProject(start: Start): void {
  openDialog((close) => <NewProject first={start} onClose={close} />)
}

function NewProject({ first, onClose }: { first: Start; onClose: () => void }): ReactNode {
  const [start, setStart] = useState(first)
  const [name, setName] = useState('')
  const [files, setFiles] = useState<ide.Upload[]>([])
  const chosen = start === 'template' ? [] : files
  const has = (ending: RegExp): boolean => chosen.some((file) => ending.test(file.name))
  const templateName = start === 'template' ? 'My supervisor' : ''
  const create = async (): Promise<void> => {
    const project = await call('CreateProject', { name: name.trim() || templateName, files: chosen })
    if (!has(/\.toml$/i) && chosen.filter((file) => /\.yap$/i.test(file.name)).length > 1) {
      toast('Surety has guessed at which file the risk model starts. Check “Starts at”.', 'warn')
      return go(hrefIn(project.id, 'hazards'))
    }
    // A bare model has no interface yet, so that is the first thing to fill in.
    const bare = start === 'model' && !has(/\.(toml|yap)$/i)
    go(hrefIn(project.id, 'model', { tab: start === 'machine' ? 'implementations' : bare ? 'interface' : null }))
  }
  const choose = async (): Promise<void> => {
    const uploads = await chooseFiles({ multiple: start === 'model' })
    if (uploads.length > 0) setFiles(uploads)
  }
  return (
    <Dialog title="New project" width={520} onClose={onClose} submit={{ label: 'Create', disabled: start !== 'template' && files.length === 0, run: create }}>
      <div className="row">
        <span className="field-label">Start from a</span>
        <Segmented label="Start from" value={start} onChange={setStart} options={(Object.keys(starts) as Start[]).map((value) => ({ value, label: starts[value].label }))} />
      </div>
      <p className="muted">{starts[start].about}</p>
      {start !== 'template' && (
        <div className="row wrap">
          <Button icon={Upload} onClick={() => void attempt(choose)}>{start === 'model' ? 'Choose files…' : 'Choose a file…'}</Button>
          {files.map((file) => <Tag key={file.name}>{file.name}</Tag>)}
        </div>
      )}
      <Field label="Name"><Input value={name} onChange={setName} placeholder={templateName || (has(/\.toml$/i) ? 'As in its project file' : 'That of its file')} /></Field>
    </Dialog>
  )
}

/** Asks for one name. */
export function NameDialog(props: { title: string; action: string; first: string; run: (name: string) => Promise<unknown>; onClose: () => void }): ReactNode {
  const [name, setName] = useState(props.first)
  return (
    <Dialog title={props.title} onClose={props.onClose} submit={{ label: props.action, disabled: !name.trim(), run: () => props.run(name).then(refresh) }}>
      <Field label="Name"><Input value={name} onChange={setName} onFocus={(event) => event.target.select()} /></Field>
    </Dialog>
  )
}

function Export({ project, onClose }: { project: store.Project; onClose: () => void }): ReactNode {
  const [folder, setFolder] = useState(/^(example|pack):/.test(project.origin) ? '' : project.origin.replace(/[\\/][^\\/]*$/, ''))
  const [replace, setReplace] = useState<string[]>([])
  const choose = (chosen: string): void => {
    setFolder(chosen)
    setReplace([])
  }
  const write = async (): Promise<boolean> => {
    await ensureSaved(project.id)
    const inTheWay = await call('WriteProject', { project: project.id, folder, replace })
    setReplace(inTheWay)
    if (inTheWay.length === 0) toast(`Exported to ${folder}`)
    return inTheWay.length === 0
  }
  const zip = async (): Promise<void> => {
    await ensureSaved(project.id)
    if (await saveDownload(await call('ZipProject', { project: project.id }))) onClose()
  }
  return (
    <Dialog
      title="Export to plain files" width={560} onClose={onClose}
      submit={{ label: replace.length > 0 ? 'Overwrite' : 'Export', danger: replace.length > 0, disabled: !folder.trim(), run: write }}
      actions={<Button kind="quiet" icon={Download} onClick={() => void attempt(zip)}>Save as a zip file</Button>}
    >
      <Field label="Folder" hint="The command line runs such a folder, and version control keeps it.">
        <Input mono value={folder} onChange={choose} placeholder="~/projects/cell" />
      </Field>
      {native && (
        <div><Button icon={FolderOpen} onClick={() => void attempt(async () => choose((await native?.ChooseFolder('Export to a folder')) || folder))}>Browse…</Button></div>
      )}
      {replace.length > 0 && <Banner tone="warn">The folder holds another version of <b>{replace.join(', ')}</b>.</Banner>}
    </Dialog>
  )
}

function Delete({ project, onClose }: { project: store.Project; onClose: () => void }): ReactNode {
  const run = async (): Promise<void> => {
    if (address.get().project === project.id) go(hrefIn(null, 'start'))
    await call('DeleteProject', { project: project.id })
    discardEdits(project.id)
    await refresh()
  }
  return (
    <Dialog title={`Delete “${project.name}”?`} onClose={onClose} submit={{ label: 'Delete', danger: true, run }}>
      <p>Its history, runs and reviews are removed from the workspace for good. Files on your disk are not touched.</p>
    </Dialog>
  )
}

export function isPack(project: store.Project): boolean {
  return project.origin.startsWith('pack:')
}

export function projectActions(project: store.Project): (MenuItem & { id: string })[] {
  const rename = async (name: string): Promise<void> => {
    await ensureSaved(project.id)
    await call('RenameProject', { project: project.id, name })
  }
  const duplicate = async (name: string): Promise<void> => {
    await ensureSaved(project.id)
    go(hrefIn((await call('DuplicateProject', { project: project.id, name })).id, 'overview'))
  }
  const opens = (render: (close: () => void) => ReactNode) => () => openDialog(render)
  return [
    { id: 'project.rename', label: 'Rename…', icon: Pencil, run: opens((close) => <NameDialog title="Rename the project" action="Rename" first={project.name} run={rename} onClose={close} />) },
    { id: 'project.duplicate', label: 'Duplicate…', icon: Copy, run: opens((close) => <NameDialog title="Duplicate the project" action="Duplicate" first={`${project.name} (copy)`} run={duplicate} onClose={close} />) },
    { id: 'project.export', label: 'Export to plain files…', icon: FolderOutput, run: opens((close) => <Export project={project} onClose={close} />) },
    { id: 'project.delete', label: 'Delete…', icon: Trash2, run: opens((close) => <Delete project={project} onClose={close} />) },
  ].filter(({ id }) => id !== 'project.duplicate' || !isPack(project))
}
