import { CircleQuestionMark, Moon, Search, Sun } from 'lucide-react'
import type { ReactNode } from 'react'
import { Button, IconButton, Menu } from '@/ui'
import { href, hrefIn, useAddress } from './address'
import { runCommand, showKeys } from './commands'
import { pagesOf } from './pages'
import { useStatus } from './project'
import { projectActions } from './projectDialogs'
import { useTheme } from './theme'

const groups = ['', 'Design', 'Verify', 'Assure']

export function Brand(): ReactNode {
  return (
    <a className="brand" href={hrefIn(null, 'start')} title="All projects">
      <img src="/icon.svg" alt="" width={22} height={22} />
      Surety
    </a>
  )
}

export function ShellButtons(): ReactNode {
  const dark = useTheme() === 'dark'
  return (
    <div className="shell-buttons">
      <Button kind="quiet" icon={Search} title="Command palette" onClick={() => runCommand('palette')}>
        <span className="visually-hidden">Command palette</span>
        <kbd>{showKeys('Mod+K')}</kbd>
      </Button>
      <IconButton icon={dark ? Sun : Moon} label={dark ? 'Light theme' : 'Dark theme'} onClick={() => runCommand('theme')} />
      <IconButton icon={CircleQuestionMark} label="How Surety works" onClick={() => runCommand('help')} />
    </div>
  )
}

export function SideBar(): ReactNode {
  const status = useStatus()
  const current = useAddress().page
  const pages = pagesOf(status)
  return (
    <nav className="side-bar" aria-label="Pages">
      <Button className="skip" onClick={() => document.getElementById('page')?.focus()}>Skip to the page</Button>
      <Brand />
      <div className="side-project">
        <b title={status.project.name}>{status.project.name}</b>
        <Menu label="Project actions" items={projectActions(status.project)} />
      </div>
      <div className="scroll">
        {groups.map((group, index) => {
          const members = pages.filter((page) => Math.min(Math.floor(page.order / 100), groups.length - 1) === index)
          return members.length > 0 && (
            <div key={group} className="side-group">
              {group && <div className="eyebrow">{group}</div>}
              {members.map((page) => (
                <a key={page.id} href={href(page.id)} aria-current={page.id === current ? 'page' : undefined}>
                  <page.icon />
                  {page.title}
                </a>
              ))}
            </div>
          )
        })}
      </div>
      <ShellButtons />
    </nav>
  )
}
