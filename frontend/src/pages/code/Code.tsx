import { Download, FolderDown } from 'lucide-react'
import { useMemo, useState, type ReactNode } from 'react'
import { call, saveDownload, useCall, type browse, type codegen } from '@/api'
import { CodeView } from '@/editor'
import { useGraph } from '@/graph'
import { href, RunGate, setParams, useAddress, useCommands, type StageRun } from '@/shell'
import { attempt, Banner, Button, IconButton, Loaded, Page, Select, Split, Tabs, Toolbar } from '@/ui'
import { languageOf, languageTitles } from '../tests/targets'
import { marksOf } from './marks'
import { Mutants } from './Mutants'
import './code.css'

export default function Code(): ReactNode {
  return (
    <Page title="Code" about="The supervisor as it was tested, and the faults put into it to show that the tests would notice." fill>
      <RunGate stage="code" file="code/trace.json" also={['mutation']} what="the generated code">{(run) => <Browser run={run} />}</RunGate>
    </Page>
  )
}

const folderOf = (file: string): string => file.split('/')[0] ?? ''
const noFaults: browse.Fault[] = []
const unselected = { line: null, edge: null, mutant: null }

/** Settles the file and the target from whatever the address gives of them. */
function placeOf(run: StageRun, params: URLSearchParams): { files: string[]; file: string; targets: string[]; target: string } {
  const files = run.result.files.filter((name) => /^code\/.+\//.test(name)).map((name) => name.slice('code/'.length))
  const all = run.result.options.targets ?? []
  const wanted = params.get('file')?.replace(/^code\//, '') ?? ''
  const languages = [files.includes(wanted) ? folderOf(wanted) : undefined, languageOf(params.get('target') ?? ''), 'cpp', languageOf(all[0] ?? '')]
  const language = languages.find((folder) => files.some((name) => folderOf(name) === folder))
  const own = files.filter((name) => folderOf(name) === language)
  const targets = all.filter((name) => languageOf(name) === language)
  return {
    files, targets,
    file: own.find((name) => name === wanted) ?? own.find((name) => /supervisor\.(?!hpp)/i.test(name)) ?? own[0] ?? '',
    target: targets.find((name) => name === params.get('target')) ?? targets[0] ?? '',
  }
}

function Browser({ run }: { run: StageRun }): ReactNode {
  const { params } = useAddress()
  const { files, file, targets, target } = placeOf(run, params)
  const source = useCall('RunText', { run: run.id, name: `code/${file}` }, { fixed: true })
  const trace = useCall('CodeTrace', { run: run.id }, { fixed: true }).data?.[folderOf(file)]
  const faults = useCall('Mutants', run.result.mutation?.[target] ? { run: run.id, target } : null, { fixed: true })
  const all = faults.data ?? noFaults
  const [outcome, operator] = [params.get('outcome'), params.get('operator')]
  const admitted = useMemo(
    () => all.filter((fault) => (!outcome || fault.outcome === outcome || (outcome === 'boundary' && fault.boundary)) && (!operator || fault.operator === operator)),
    [all, outcome, operator],
  )
  const edited = run.result.edited_code?.includes(file) ?? false
  const mutant = all.find(({ id }) => id === params.get('mutant'))
  // Faults are seeded into the generated text, so they have no place in an edited one.
  const inPlace = !edited || target === 'cpp'
  const line = (inPlace && mutant?.file === file ? mutant.start.line : Number(params.get('line'))) || null
  const spans = Object.entries(trace ?? {}).filter(([, span]) => span.file === file)
  const [edge, span] = spans.find(([id, { first, last }]) => (line ? first <= line && line <= last : id === params.get('edge'))) ?? []
  const marks = useMemo(() => marksOf(inPlace ? admitted.filter((fault) => fault.file === file) : [], { line, span }), [admitted, file, inPlace, line, span])

  // A line that was clicked is in sight already, and must not jump to the middle.
  const [clicked, setClicked] = useState<string | null>(null)
  const click = (at: number): void => {
    setClicked(`${file}:${at}`)
    setParams({ ...unselected, file, line: at })
  }
  const reveal = clicked === `${file}:${params.get('line')}` ? null : (line ?? span?.first)

  const saveAll = (): Promise<boolean> => attempt(call('DownloadCode', { run: run.id }).then(saveDownload))
  useCommands([{ id: 'save-code', title: 'Save all the code', icon: FolderDown, run: saveAll }])
  const languages = [...new Set(files.map(folderOf))].map((value) => ({ value, label: languageTitles[value] ?? value }))
  const showLanguage = (language: string): void =>
    setParams({ ...unselected, edge, file: null, operator: null, outcome: null, target: run.result.options.targets?.find((name) => languageOf(name) === language) })
  const pane = <Mutants run={run} target={target} targets={targets} faults={faults} admitted={admitted} mutant={mutant} text={mutant?.file === file ? source.data?.text : undefined} />
  return (
    <>
      <Tabs label="Languages" value={folderOf(file)} tabs={languages} onChange={showLanguage}>
        <Button small icon={FolderDown} onClick={() => void saveAll()}>Save all as ZIP</Button>
      </Tabs>
      <Split id="code" side="right" size={360} pane={pane}>
        <Toolbar>
          <Select
            aria-label="File" value={file} onChange={(name) => setParams({ ...unselected, file: name })}
            options={files.filter((name) => folderOf(name) === folderOf(file)).map((value) => ({ value, label: value.slice(value.indexOf('/') + 1) }))}
          />
          <IconButton icon={Download} label="Save this file" onClick={() => void attempt(call('DownloadRunFile', { run: run.id, name: `code/${file}` }).then(saveDownload))} />
          <span className="grow" />
          {spans.length > 0 && <Edges run={run.id} spans={spans} edge={edge} />}
        </Toolbar>
        {edited && <Banner strip>This is your edited file, tested in place of the generated one. Its lines are not linked to edges.</Banner>}
        {source.data?.cut && <Banner strip>This is only the beginning. Save the file to see all of it.</Banner>}
        <div className="fill code-source">
          <Loaded query={source}>
            {({ text }) => <CodeView name={file} text={text} marks={marks} line={reveal} onLineClick={click} />}
          </Loaded>
        </div>
      </Split>
    </>
  )
}

/** Leads from an edge to its lines, and from the lines to the graph and the tests. */
function Edges({ run, spans, edge }: { run: number; spans: [string, codegen.Span][]; edge: string | undefined }): ReactNode {
  const traced = new Set(spans.map(([id]) => id))
  const options = (useGraph(run).data?.edges ?? []).filter(({ id }) => traced.has(id)).map(({ id, from, to, action }) => ({ value: id, label: `${id}: ${from} → ${to}, ${action}` }))
  return (
    <div className="row code-edges">
      <Select aria-label="Edge" value={edge ?? ''} options={[{ value: '', label: 'Go to an edge' }, ...options]} onChange={(id) => setParams({ ...unselected, edge: id })} />
      {edge && <a className="button" href={href('graph', { edge })}>On the graph</a>}
      {edge && <a className="button" href={href('tests', { edge })}>Its tests</a>}
    </div>
  )
}
