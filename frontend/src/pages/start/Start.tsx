import { ArrowRight, FileInput, FolderOpen, FolderPlus, Workflow } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { hrefIn, useCommands, type Command } from '@/shell'
import { pages } from '@/shell/pages'
import { isPack, newProject, openFolder, openProject, projectActions } from '@/shell/projectDialogs'
import { attempt, Card, Empty, formatTime, Input, Loaded, Menu, StateBadge, Table } from '@/ui'
import './start.css'

const ways: Command[] = [
  { id: 'template', title: 'New project', detail: 'From a small template', icon: FolderPlus, run: () => newProject('template') },
  { id: 'folder', title: 'Open a folder', detail: 'One with a surety.toml', icon: FolderOpen, run: openFolder },
  { id: 'model', title: 'Import a model', detail: 'PRISM, or a risk model', icon: FileInput, run: () => newProject('model') },
  { id: 'machine', title: 'Import a machine', detail: 'Mealy machine or reference', icon: Workflow, run: () => newProject('machine') },
]

/** With fewer projects, a filter is more in the way than of use. */
const filterFrom = 8

export default function Start(): ReactNode {
  const workspace = useCall('Workspace', {})
  const file = useCall('Session', {}, { fixed: true }).data?.workspace
  const fromPages = pages.flatMap((page) => page.commands ?? []).filter((command) => command.onStart)
  useCommands((workspace.data?.examples ?? []).map(({ name, title }) => ({
    id: `example.${name}`, title: `Open ${title}`, detail: 'Example', run: () => openProject(`example:${name}`),
  })))
  return (
    <div className="scroll">
      <div className="start">
        <div className="stack tight">
          <h1>Safety supervisors, from the model to the evidence</h1>
          <p className="muted">Synthesise a supervisor from a model of its world, generate its code, and show by a complete test suite that the two agree.</p>
        </div>
        <div className="start-ways">
          {[...ways, ...fromPages].map((way) => (
            <button key={way.id} type="button" className="tile" onClick={() => void attempt(way.run)}>
              {way.icon && <way.icon />}
              <b>{way.title.replace('…', '')}</b>
              <span className="muted small">{way.detail}</span>
            </button>
          ))}
        </div>
        <Loaded query={workspace}>
          {({ projects, examples }) => (
            <div className="start-columns">
              <Recent projects={projects} />
              <section className="stack" aria-label="Examples">
                {examples.toReversed().map(({ name, title, description }) => (
                  <button key={name} type="button" className="tile example" onClick={() => void attempt(openProject(`example:${name}`))}>
                    <span className="eyebrow">Example</span>
                    <b className="row">{title}<ArrowRight /></b>
                    <span className="muted small">{description}</span>
                  </button>
                ))}
              </section>
            </div>
          )}
        </Loaded>
        <p className="muted small">Everything is kept in the workspace <code>{file}</code></p>
      </div>
    </div>
  )
}

function Recent({ projects }: { projects: ide.ProjectSummary[] }): ReactNode {
  const [filter, setFilter] = useState('')
  const shown = projects.filter(({ name, origin }) => `${name} ${origin}`.toLowerCase().includes(filter.toLowerCase()))
  return (
    <Card title="Recent projects" flush actions={(filter || projects.length >= filterFrom) && <Input aria-label="Filter the projects" placeholder="Filter" value={filter} onChange={setFilter} />}>
      {projects.length === 0 ? (
        <Empty title="No projects yet">New to Surety? Open an example and press Run all.</Empty>
      ) : (
        <Table
          label="Recent projects" rows={shown} rowKey={({ id }) => String(id)}
          columns={[
            { title: 'Name', sort: ({ name }) => name, cell: (project) => <Name project={project} /> },
            { title: 'State', width: 124, cell: ({ state }) => <StateBadge state={state} /> },
            { title: 'Last used', width: 142, sort: ({ used }) => used, cell: ({ used }) => <span className="muted">{formatTime(used)}</span> },
            { title: 'Actions', untitled: true, width: 50, cell: (project) => <Menu label={`Actions for ${project.name}`} items={projectActions(project)} /> },
          ]}
        />
      )}
    </Card>
  )
}

function Name({ project }: { project: ide.ProjectSummary }): ReactNode {
  return (
    <div className="start-name">
      <a className="ellipsis" href={hrefIn(project.id, isPack(project) ? 'pack' : 'overview')}>{project.name}</a>
      <span className="muted small ellipsis" title={project.origin}>{isPack(project) ? 'Evidence pack, read-only' : project.origin.replace(/[\\/]surety\.toml$/, '') || 'In the workspace only'}</span>
    </div>
  )
}
