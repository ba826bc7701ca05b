import { useState, type ReactNode } from 'react';
import { Button, FieldError, Form, Input, Label, TextField } from 'react-aria-components';
import { messageOf } from '../../protocol/index.ts';
import { client } from '../state/connection.ts';
import { Modal } from '../widgets/Modal.tsx';

interface NewFolderProps {
  readonly within: string;
  readonly onMade: (path: string) => void;
  readonly onClose: () => void;
}

export function isFileName(name: string): boolean {
  return /^(?!\.\.?$)[^/\\]+$/.test(name);
}

export function NewFolder({ within, onMade, onClose }: NewFolderProps): ReactNode {
  const [typed, setTyped] = useState('');
  const [error, setError] = useState<string>();
  const name = typed.trim();
  return (
    <Modal title="New Folder" onClose={onClose}>
      <Form
        validationBehavior="aria"
        onSubmit={(event) => {
          event.preventDefault();
          client
            .ask('makeFolder', { within, name })
            .then(onMade, (why) => setError(messageOf(why)));
        }}
      >
        <TextField
          className="row picker-name folder-name"
          value={typed}
          isInvalid={error !== undefined}
          autoFocus
          onChange={(text) => {
            setTyped(text);
            setError(undefined);
          }}
        >
          <Label>Folder name</Label>
          <Input className="field" spellCheck={false} />
          <FieldError className="field-error">{error}</FieldError>
        </TextField>
        <footer>
          <Button className="button" onPress={onClose}>
            Cancel
          </Button>
          <Button className="button primary" type="submit" isDisabled={!isFileName(name)}>
            Create
          </Button>
        </footer>
      </Form>
    </Modal>
  );
}
