import { type ReactNode, useId } from 'react';
import { setParameters, useParameters } from './parameters';

interface Props {
  parameter: string;
  label: string;
}

export function TextFilter({ parameter, label }: Props): ReactNode {
  return (
    <label>
      {label}
      <input
        type="search"
        maxLength={256}
        value={useParameters().get(parameter) ?? ''}
        onChange={(event) =>
          setParameters(
            { [parameter]: event.target.value || undefined, before: undefined },
            { replace: true },
          )
        }
      />
    </label>
  );
}

/** `options` are pairs of a value and its label. The empty value leaves the parameter out. */
export function ChoiceFilter({
  parameter,
  label,
  options,
}: Props & { options: readonly (readonly [string, string])[] }): ReactNode {
  const id = useId();
  return (
    <div className="field">
      <label htmlFor={id}>{label}</label>
      <select
        id={id}
        value={useParameters().get(parameter) ?? ''}
        onChange={(event) =>
          setParameters({ [parameter]: event.target.value || undefined, before: undefined })
        }
      >
        {options.map(([value, name]) => (
          <option key={value} value={value}>
            {name}
          </option>
        ))}
      </select>
    </div>
  );
}
