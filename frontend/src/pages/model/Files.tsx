import { CircleCheck, CircleDashed, File, FileCog, Pencil, Plus, Trash2, Upload } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { call, chooseFiles, useCall, type diag, type ide } from '@/api'
import { recall, remember } from '@/cell'
import { CodeView } from '@/editor'
import { CodeEditor } from '@/editor/CodeEditor'
import { outbox, saveRequest, useDrafts, useTexts } from '@/saving'
import { ensureSaved, go, href, sourceHref, useAddress, useCommands, useStatus } from '@/shell'
import { NameDialog } from '@/shell/projectDialogs'
import { attempt, Banner, Loaded, Menu, openDialog, Split, Tag, type MenuItem } from '@/ui'
import { modelFileOf, projectFile, ProjectProblems } from './form'
import { Outline } from './Outline'

export function Files({ analysis }: { analysis: ide.Analysis | undefined }): ReactNode {
  const sources = useCall('Sources', { project: useStatus().project.id })
  return <Loaded query={sources}>{(loaded) => <Editing sources={loaded} analysis={analysis} />}</Loaded>
}

function Editing({ sources, analysis }: { sources: ide.Sources; analysis: ide.Analysis | undefined }): ReactNode {
  const { project: { id: project }, read_only } = useStatus()
  const address = useAddress()
  const texts = useTexts(project, sources)
  const analysed = useDrafts(project, sources.revision).length === 0 && analysis?.revision === sources.revision
  const names = Object.keys(texts).sort((a, b) => Number(a === projectFile) - Number(b === projectFile) || a.localeCompare(b))
  const generated = analysis?.generated ?? {}
  const listed = [...names, ...Object.keys(generated).filter((name) => !names.includes(name))]
  const asked = address.params.get('file')
  const file = [asked, recall(`file.${project}`), modelFileOf(sources.files)].find((name) => name && listed.includes(name)) ?? projectFile
  const isGenerated = !names.includes(file)
  const [cursor, setCursor] = useState<diag.Pos>({ line: 1, column: 1 })

  const reveal = useMemo(() => {
    const line = Number(address.params.get('line'))
    return line && asked === file ? { line, column: Number(address.params.get('column')) } : undefined
  }, [address, asked, file])
  const checked = useMemo(
    () => analysis && { text: analysis.files[file] ?? '', problems: analysis.problems.filter(({ span }) => span.file === file) },
    [analysis, file],
  )
  const actions = read_only ? [] : fileActions(project, isGenerated ? null : file, names)
  useCommands([
    ...listed.map((name) => ({ id: `file.${name}`, title: `Open ${name}`, icon: File, run: () => go(sourceHref(name)) })),
    ...actions.map(({ label, icon, run }) => ({ id: label, title: label, icon, run })),
  ])

  const side = (
    <div className="fill model-side">
      <header className="row">
        <h2 className="eyebrow grow">Files</h2>
        {!read_only && <Menu label="File actions" items={actions} />}
      </header>
      <nav className="model-files" aria-label="Files">
        {listed.map((name) => {
          const found = analysis?.problems.filter(({ span }) => span.file === name) ?? []
          return (
            <a key={name} className="row" href={sourceHref(name)} aria-current={name === file ? 'true' : undefined} title={name}>
              {names.includes(name) ? <File className="muted" /> : <FileCog className="muted" role="img" aria-label="Generated" />}
              <span className="grow ellipsis">{name}</span>
              {found.length > 0 && <Tag tone={found.some(({ severity }) => severity === 'error') ? 'fail' : 'warn'}>{found.length}</Tag>}
            </a>
          )
        })}
      </nav>
      <Outline key={file} symbols={analysis?.outlines[file] ?? []} />
    </div>
  )
  return (
    <Split id="model-files" side="left" size={232} pane={side}>
      {analysis && asked && asked !== file && <Banner tone="warn" strip>The project has no file {asked} now.</Banner>}
      {isGenerated && <Banner strip>This text is generated from the risk model and its template. Change those to change it.</Banner>}
      {isGenerated ? (
        <CodeView name={file} text={generated[file] ?? ''} line={reveal?.line} marks={reveal && [{ line: reveal.line, tone: 'accent' }]} />
      ) : (
        <CodeEditor
          key={file} project={project} file={file} text={texts[file] ?? ''} checked={checked} reveal={reveal} readOnly={read_only}
          onChange={(text) => outbox.type(project, file, text, sources.revision)}
          onCursor={(at) => { setCursor(at); remember(`file.${project}`, file) }}
        />
      )}
      <ProjectProblems problems={analysis?.problems ?? []} />
      <div className="model-status row small muted">
        {!analysed ? <><CircleDashed />Not checked yet</> : analysis.problems.length === 0 && <><CircleCheck className="toned tone-pass" />No problems</>}
        <span className="grow" />
        {!isGenerated && <span className="number">Line {cursor.line}, column {cursor.column}</span>}
      </div>
    </Split>
  )
}

/** The file is the one shown, or null if that is not the user's own. */
function fileActions(project: number, file: string | null, names: string[]): MenuItem[] {
  const change = async (note: string, edit: (files: Record<string, string>) => { write: Record<string, string>; remove?: string[] }): Promise<void> => {
    await ensureSaved(project)
    const { revision, files } = await call('Sources', { project })
    await saveRequest(project, note, { method: 'Save', request: { project, base: revision, note, ...edit(files) } }, { undoable: note.startsWith('Removed') })
  }
  const askName = (title: string, action: string, first: string, run: (name: string) => Promise<void>) => (): void =>
    openDialog((close) => (
      <NameDialog
        title={title} action={action} first={first} onClose={close}
        run={async (typed) => {
          const name = typed.trim()
          if (names.includes(name)) throw new Error(`The project already has a ${name}.`)
          await run(name)
          go(sourceHref(name))
        }}
      />
    ))
  const add = (name: string): Promise<void> => change(`Added ${name}`, () => ({ write: { [name]: '' } }))
  const rename = (old: string) => async (name: string): Promise<void> => {
    await ensureSaved(project)
    const { revision } = await call('Sources', { project })
    await saveRequest(project, `Renamed ${old} to ${name}`, { method: 'RenameFile', request: { project, base: revision, old, new: name } })
  }
  const remove = async (name: string): Promise<void> => {
    await change(`Removed ${name}`, () => ({ write: {}, remove: [name] }))
    go(href('model'))
  }
  const upload = async (): Promise<void> => {
    const files = await chooseFiles({ multiple: true })
    if (files.length === 0) return
    await saveRequest(project, `Added ${files.map(({ name }) => name).join(', ')}`, { method: 'AddFiles', request: { project, files } })
  }
  return [
    { label: 'New file…', icon: Plus, run: askName('New file', 'Create', '', add) },
    { label: 'Add or replace files…', icon: Upload, run: () => void attempt(upload) },
    ...(file === null || file === projectFile ? [] : [
      { label: 'Rename this file…', icon: Pencil, run: askName(`Rename ${file}`, 'Rename', file, rename(file)) },
      { label: 'Remove this file', icon: Trash2, run: () => void attempt(remove(file)) },
    ]),
  ]
}
