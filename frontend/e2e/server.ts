import { spawn, type ChildProcess } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { createInterface } from 'node:readline'
import type { Calls, rpc } from '../src/api/generated'

export const repository = resolve(import.meta.dirname, '../..')
export const binary = process.env.SURETY_BINARY ?? join(repository, 'build/bin/portable/surety')

/** The real program, serving a workspace of its own. */
export class Server {
  readonly folder = mkdtempSync(join(tmpdir(), 'surety-e2e-'))
  readonly workspace = join(this.folder, 'workspace.db')
  /** The address that it printed, with the token. */
  url = new URL('http://127.0.0.1:0')
  private process?: ChildProcess

  /** Started again, it takes the same port. */
  async start(): Promise<void> {
    const child = spawn(binary, ['serve', '--no-open', '--addr', this.url.host, '--workspace', this.workspace], { stdio: ['ignore', 'pipe', 'inherit'] })
    this.process = child
    await once(child, 'spawn')
    for await (const line of createInterface(child.stdout)) {
      this.url = new URL(line.slice(line.indexOf('http://')))
      return
    }
    throw new Error('surety serve printed no address')
  }

  async stop(signal: NodeJS.Signals = 'SIGTERM'): Promise<void> {
    if (this.process?.kill(signal)) await once(this.process, 'exit')
  }

  async dispose(): Promise<void> {
    await this.stop()
    rmSync(this.folder, { recursive: true, force: true })
  }

  /** Calls the service as the front end does, to set a test up or to look behind the page. */
  async call<M extends keyof Calls>(method: M, request: Calls[M]['request']): Promise<Calls[M]['response']> {
    const headers = { Authorization: `Bearer ${this.url.searchParams.get('token')}` }
    const response = await fetch(new URL(`/api/${method}`, this.url), { method: 'POST', headers, body: JSON.stringify(request) })
    const reply = (await response.json()) as rpc.Reply
    if (reply.error) throw new Error(reply.error.message)
    return reply.result as Calls[M]['response']
  }
}
