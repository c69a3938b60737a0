import { Cable, Check, Cpu, FileCode, ListChecks, PencilLine, Plug, SlidersHorizontal, SquareTerminal, TriangleAlert } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { useAllSaved } from '@/saving'
import { Editable, go, href, useCommands, useParam, useRun, useStatus } from '@/shell'
import { Banner, Empty, Flow, Loaded, sentence, Tabs } from '@/ui'
import { Conflicts } from './ConflictView'
import { Console } from './Console'
import { DesignForm } from './DesignForm'
import { EarlierModel, useEarlierRun } from './EarlierModel'
import { Files } from './Files'
import { ProblemsByKey, projectFile, ProjectProblems } from './form'
import { ImplementationsForm } from './ImplementationsForm'
import { InterfaceForm } from './InterfaceForm'
import { RequirementsForm } from './RequirementsForm'
import { Suggestions } from './Suggestions'
import { SupervisorForm } from './SupervisorForm'
import './model.css'

const forms = { interface: InterfaceForm, supervisor: SupervisorForm, design: DesignForm, requirements: RequirementsForm, implementations: ImplementationsForm }

export default function Model(): ReactNode {
  const earlier = useEarlierRun()
  const [tab] = useParam('tab')
  // The console and a conflict show the run's own results, whatever the files are now.
  return earlier && tab !== 'console' && tab !== 'conflict' ? <EarlierModel run={earlier} /> : <CurrentModel />
}

function CurrentModel(): ReactNode {
  const { project, kind, read_only } = useStatus()
  const [asked] = useParam('tab')
  const analysis = useCall('Analyse', { project: project.id })
  const search = useRun('policies')
  const conflicts = useCall('Conflicts', search && { run: search.id }, { fixed: true }).data
  const unsaved = !useAllSaved(project.id)
  const problems = analysis.data?.problems ?? []

  const tabs = [
    { value: 'files', label: 'Files', icon: FileCode, badge: problems.length || undefined },
    ...(kind === 'machine' ? [] : [
      { value: 'interface', label: 'Interface', icon: Cable },
      { value: 'supervisor', label: 'Supervisor', icon: Cpu },
      { value: 'design', label: 'Design', icon: SlidersHorizontal },
      { value: 'requirements', label: 'Requirements', icon: ListChecks },
      { value: 'console', label: 'Console', icon: SquareTerminal },
    ]),
    { value: 'implementations', label: 'Your code', icon: Plug },
    ...(conflicts?.designs ? [{ value: 'conflict', label: 'Conflict', icon: TriangleAlert }] : []),
  ]
  const tab = tabs.find(({ value }) => value === asked)?.value ?? 'files'
  const show = (value: string): void => go(href('model', { tab: value }))
  useCommands(tabs.map(({ value, label, icon }) => ({ id: `model.${value}`, title: `Show ${label}`, detail: 'Model', icon, run: () => show(value) })))

  return (
    <div className="fill model-page">
      <h1 className="visually-hidden">Model</h1>
      <Tabs label="Parts of the model" value={tab} tabs={tabs} onChange={show}>
        {!read_only && (
          <a className="row small model-saved" href={href('history')} title="Every change is saved as a revision">
            {unsaved ? <><PencilLine />Not saved yet</> : <><Check />Saved</>}
          </a>
        )}
      </Tabs>
      {analysis.error && <Banner tone="fail" strip><b>The files could not be checked.</b> {sentence(analysis.error.message)}</Banner>}
      <Suggestions />
      {tab === 'files' && <Files analysis={analysis.data} />}
      {tab in forms && <Forms name={tab as keyof typeof forms} analysis={analysis.data} />}
      {tab === 'console' && <Console />}
      {tab === 'conflict' && conflicts && <Conflicts conflicts={conflicts} />}
    </div>
  )
}

function Forms({ name, analysis }: { name: keyof typeof forms; analysis: ide.Analysis | undefined }): ReactNode {
  const query = useCall('Form', { project: useStatus().project.id })
  const Form = forms[name]
  return (
    <Loaded query={query}>
      {(form) => form.readable ? (
        <>
          <ProblemsByKey value={analysis?.problems_by_key ?? {}}>
            <Flow label="Form"><Editable><Form form={form} /></Editable></Flow>
          </ProblemsByKey>
          <ProjectProblems problems={analysis?.problems ?? []} />
        </>
      ) : (
        <Empty icon={TriangleAlert} title={`${projectFile} cannot be read`} actions={<a className="button primary" href={href('model', { file: projectFile })}>Open it</a>}>
          The forms edit that file, so its syntax must be mended first.
        </Empty>
      )}
    </Loaded>
  )
}
