// The model as an earlier run saw it, so that the lines which its results name are the right ones.
import { File, FileCog } from 'lucide-react'
import type { ReactNode } from 'react'
import { useCall, type ide } from '@/api'
import { CodeView } from '@/editor'
import { href, sourceHref, useAddress, useStatus } from '@/shell'
import { Banner, Loaded, Split } from '@/ui'
import { modelFileOf, projectFile } from './form'

/** The earlier run in view, if the project's files have changed since. */
export function useEarlierRun(): ide.Run | null {
  const { project, run } = useStatus()
  return useAddress().params.has('run') && run && run.revision !== project.head ? run : null
}

export function EarlierNotice({ run, page }: { run: ide.Run; page: string }): ReactNode {
  return (
    <Banner strip actions={<a className="button small" href={href(page, { run: null })}>Edit the current version</a>}>
      This is the version that run {run.id} was made from. It cannot be edited.
    </Banner>
  )
}

export function EarlierModel({ run }: { run: ide.Run }): ReactNode {
  const { params } = useAddress()
  const line = Number(params.get('line')) || undefined
  return (
    <div className="fill">
      <h1 className="visually-hidden">Model</h1>
      <EarlierNotice run={run} page="model" />
      <Loaded query={useCall('RunSources', { run: run.id }, { fixed: true })}>
        {({ files, generated }) => {
          const texts = { ...files, ...generated }
          const file = [params.get('file'), modelFileOf(files)].find((name) => name && name in texts) ?? projectFile
          const side = (
            <div className="fill model-side">
              <header><h2 className="eyebrow">Files</h2></header>
              <nav className="model-files" aria-label="Files">
                {Object.keys(texts).map((name) => (
                  <a key={name} className="row" href={sourceHref(name)} aria-current={name === file ? 'true' : undefined} title={name}>
                    {name in files ? <File className="muted" /> : <FileCog className="muted" role="img" aria-label="Generated" />}
                    <span className="grow ellipsis">{name}</span>
                  </a>
                ))}
              </nav>
            </div>
          )
          return (
            <Split id="model-files" side="left" size={232} pane={side}>
              <CodeView key={file} name={file} text={texts[file] ?? ''} line={line} marks={line ? [{ line, tone: 'accent' }] : []} />
            </Split>
          )
        }}
      </Loaded>
    </div>
  )
}
