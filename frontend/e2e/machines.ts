// Projects that start from a machine, for the graph and the simulator.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { IDE } from './fixtures'

async function create(ide: IDE, name: string, files: Record<string, string>): Promise<number> {
  const uploads = Object.entries(files).map(([file, text]) => ({ name: file, data: Buffer.from(text).toString('base64') }))
  return (await ide.server.call('CreateProject', { name, files: uploads })).id
}

/** The name of the lamp's second state. It must stay text. */
export const lit = '<b>lit</b>'

const idleInputs = ['knock', 'shake', 'tilt', 'wave', 'whistle']

const lamp = `digraph { __start0 -> dark
  dark -> "${lit}" [label="press / on"]
  "${lit}" -> dark [label="press / off"]
  ${idleInputs.map((input) => `dark -> dark [label="${input} / none"] "${lit}" -> "${lit}" [label="${input} / none"]`).join('\n')}
}`

const stuckLamp = `let lit = false
require('node:readline').createInterface(process.stdin).on('line', (line) => {
  if (line === 'reset') lit = false
  console.log(line === 'reset' ? 'ok' : line !== 'step press' ? 'none' : lit ? 'flicker' : 'on')
  lit ||= line === 'step press'
})`

/** A plain Mealy machine, tested against a program that cannot switch off. */
export async function failingLamp(ide: IDE): Promise<number> {
  const script = join(ide.server.folder, 'lamp.cjs')
  writeFileSync(script, stuckLamp)
  const command = `"${process.execPath}" "${script}"`
  const project = await create(ide, 'Lamp', { 'lamp.dot': lamp, 'surety.toml': `machine = "lamp.dot"\n[[implementation]]\nname = "stuck"\ncommand = '${command}'\n` })
  await ide.server.call('StartRun', { project, agree: [command] })
  while ((await ide.server.call('Progress', { project })).running) await setTimeout(100)
  return project
}

/** A reference whose states each have three edges that lead all over it, and a 16-bit sensor. */
export async function tangle(ide: IDE, size: number): Promise<number> {
  const states = Array.from({ length: size }, (_, index) => index)
  const reference = {
    format: 'surety-reference/1', inputs: [{ name: 'range', min: 0, max: 65535 }], outputs: [{ name: 'speed', min: 0, max: 2 }],
    states: states.map((index) => ({ id: `s${index}` })), initial: 's0', otherwise: {},
    transitions: states.flatMap((index) => [index + 1, 7 * index + 3, 31 * index + 11].map((to, band) => ({
      from: `s${index}`, to: `s${to % size}`, action: ['stop', 'slow', 'go'][band], guard: `range>=${1000 * band} & range<${1000 * (band + 1)}`, output: { speed: band },
    }))),
  }
  const project = await create(ide, 'Tangle', { 'reference.json': JSON.stringify(reference) })
  await ide.run(project, 'reference')
  return project
}
