// Runs with faults in them, for the pages that show verdicts.
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, type IDE } from './fixtures'
import { binary } from './server'

/** Runs the template from the command line, with parts of its generated code replaced. It gives the project. */
export async function runEdited(ide: IDE, flags: string[], edits: Record<string, [old: string, replacement: string]>, remodel = (text: string): string => text): Promise<number> {
  const root = mkdtempSync(join(ide.server.folder, 'edited-'))
  const folder = join(root, 'project')
  const project = await ide.template('Edited press')
  await ide.edit(project, 'world.prism', remodel)
  await ide.server.call('WriteProject', { project, folder, replace: [] })
  const run = (out: string, ...more: string[]): number | null =>
    spawnSync(binary, ['run', folder, '--out', join(root, out), '--workspace', ide.server.workspace, ...flags, ...more]).status
  expect(run('sound', '--no-mutation', '--no-hypothesis')).toBe(0)
  for (const [name, [old, replacement]] of Object.entries(edits)) {
    const path = join(root, 'sound/code', name)
    expect(readFileSync(path, 'utf8')).toContain(old)
    writeFileSync(path, readFileSync(path, 'utf8').replace(old, replacement))
  }
  expect(run('edited', '--code', join(root, 'sound/code'))).toBe(1)
  return (await ide.server.call('OpenProject', { source: folder })).id
}
