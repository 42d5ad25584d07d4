import { type ComponentProps, type ReactNode, useId } from "react";
import "./controls.css";

interface Labels {
  label: string;
  hint?: ReactNode;
  /** Shown in place of the hint. */
  error?: string;
}

type FieldProps<Tag extends "input" | "textarea" | "select"> = Labels &
  Omit<ComponentProps<Tag>, "onChange" | "value"> & { value: string; onChange(value: string): void };

interface ControlProps {
  id: string;
  className: string;
  "aria-describedby"?: string;
  "aria-invalid": boolean;
}

/** Ties a label, a hint and an error to any control. */
function Field({ label, hint, error, children }: Labels & { children(props: ControlProps): ReactNode }) {
  const id = useId();
  const noteId = error || hint ? `${id}-note` : undefined;
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      {children({ id, className: "input", "aria-describedby": noteId, "aria-invalid": Boolean(error) })}
      {noteId && (
        <p id={noteId} className={error ? "small danger" : "small muted"} role={error ? "alert" : undefined}>
          {error || hint}
        </p>
      )}
    </div>
  );
}

export function TextField({ label, hint, error, onChange, ...rest }: FieldProps<"input">) {
  return (
    <Field label={label} hint={hint} error={error}>
      {(own) => (
        <input
          autoComplete="off"
          spellCheck={false}
          {...own}
          {...rest}
          onChange={(event) => onChange(event.target.value)}
        />
      )}
    </Field>
  );
}

export function TextArea({ label, hint, error, onChange, ...rest }: FieldProps<"textarea">) {
  return (
    <Field label={label} hint={hint} error={error}>
      {(own) => <textarea rows={3} {...own} {...rest} onChange={(event) => onChange(event.target.value)} />}
    </Field>
  );
}

type SelectProps = FieldProps<"select"> & { options: readonly { value: string; label: string }[] };

export function SelectField({ label, hint, error, onChange, options, ...rest }: SelectProps) {
  return (
    <Field label={label} hint={hint} error={error}>
      {(own) => (
        <select {...own} {...rest} onChange={(event) => onChange(event.target.value)}>
          {options.map((option) => (
            <option key={option.value} value={option.value}>
              {option.label}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

type CheckboxProps = Omit<Labels, "error"> &
  Omit<ComponentProps<"input">, "onChange"> & { onChange(checked: boolean): void };

/** With `type="radio"` and a `name`, one choice among several. */
export function Checkbox({ label, hint, onChange, ...rest }: CheckboxProps) {
  return (
    <label className="checkbox">
      <input type="checkbox" {...rest} onChange={(event) => onChange(event.target.checked)} />
      <span>
        {label}
        {hint && <span className="checkbox-hint small muted">{hint}</span>}
      </span>
    </label>
  );
}
