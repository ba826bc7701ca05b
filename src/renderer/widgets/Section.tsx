import { ChevronRight } from 'lucide-react';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Button, Disclosure, DisclosurePanel, Heading } from 'react-aria-components';

/** A part of the side panel that folds away. While folded, it asks the engine for nothing. */
export function Section(props: {
  title: string;
  isOpen?: boolean;
  children: ReactNode;
}): ReactNode {
  const [chosen, setChosen] = useState<boolean>();
  const isOpen = chosen ?? props.isOpen ?? false;
  const section = useRef<HTMLDivElement>(null);
  // Opened at the foot of the panel, it would seem to hold nothing.
  useEffect(() => {
    if (chosen) section.current?.scrollIntoView({ block: 'nearest' });
  }, [chosen]);
  return (
    <Disclosure ref={section} className="section" isExpanded={isOpen} onExpandedChange={setChosen}>
      <Heading level={2}>
        <Button slot="trigger" className="section-trigger">
          {props.title}
          <ChevronRight />
        </Button>
      </Heading>
      <DisclosurePanel>
        {isOpen && <div className="controls">{props.children}</div>}
      </DisclosurePanel>
    </Disclosure>
  );
}
