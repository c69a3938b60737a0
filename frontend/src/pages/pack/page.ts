import { PackageCheck, PackageOpen } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'pack', title: 'Pack', icon: PackageCheck, order: 5, view: lazy(() => import('./Pack')), when: (status) => status.read_only,
  commands: [{
    id: 'pack.open', title: 'Open a pack…', detail: 'Verify and review evidence', icon: PackageOpen, onStart: true,
    run: async () => (await import('./dialogs')).openPack(),
  }],
} satisfies PageDefinition
