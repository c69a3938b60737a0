import { Package } from 'lucide-react'
import { lazy } from 'react'
import type { PageDefinition } from '@/shell'

export default {
  id: 'evidence', title: 'Evidence', icon: Package, order: 320, view: lazy(() => import('./Evidence')), when: (status) => !status.read_only,
} satisfies PageDefinition
