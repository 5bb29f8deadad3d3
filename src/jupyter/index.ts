import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
import { ICommandPalette, IToolbarWidgetRegistry } from '@jupyterlab/apputils';
import { IEditorServices } from '@jupyterlab/codeeditor';
import { IFileBrowserFactory } from '@jupyterlab/filebrowser';
import { INotebookTracker, type NotebookPanel } from '@jupyterlab/notebook';
import { IRenderMimeRegistry } from '@jupyterlab/rendermime';
import { ISettingRegistry } from '@jupyterlab/settingregistry';
import { ITranslator, nullTranslator } from '@jupyterlab/translation';
import '../../style/cell.css';
import { CellTypeSelector } from './cell-type-selector';
import { addCellCommands } from './commands';
import { addEditorCommands } from './editor/commands';
import { Extensions } from './extensions';
import { installRunQueue } from './kernel/run-queue';
import { addNoodlesCommands } from './noodles/commands';
import { outputRendererFactory } from './output-renderer';
import { runGraphsWithoutKernel } from './run-without-kernel';
import { hideGraphsFromSearch } from './search';
import type { LabServices } from './services';
import { Sessions } from './sessions';
import { Settings, SETTINGS_SECTIONS } from './settings';
import { IGraphcell } from './tokens';

const plugin: JupyterFrontEndPlugin<IGraphcell> = {
  id: 'graphcell:plugin',
  description: 'Adds graph cells to notebooks.',
  autoStart: true,
  provides: IGraphcell,
  requires: [INotebookTracker, IEditorServices, IRenderMimeRegistry],
  optional: [
    ISettingRegistry,
    ITranslator,
    ICommandPalette,
    IToolbarWidgetRegistry,
    IFileBrowserFactory,
  ],
  activate: (
    app,
    notebooks: INotebookTracker,
    editors: IEditorServices,
    rendermime: IRenderMimeRegistry,
    settingRegistry: ISettingRegistry | null,
    translator: ITranslator | null,
    palette: ICommandPalette | null,
    toolbars: IToolbarWidgetRegistry | null,
    browsers: IFileBrowserFactory | null,
  ) => {
    const settings = new Settings(settingRegistry);
    const services: LabServices = {
      app,
      notebooks,
      editors,
      palette,
      translator: translator ?? nullTranslator,
      extensions: new Extensions(),
      setting: (name) => settings.get(name),
      settingsChanged: settings.changed,
      sessionOf: (cell) => sessions.of(cell?.model),
    };
    const sessions = new Sessions(services, settings.ready);
    rendermime.addFactory(outputRendererFactory(sessions, rendermime));
    installRunQueue(sessions);
    hideGraphsFromSearch();
    runGraphsWithoutKernel(services);
    addCellCommands(services, sessions);
    addEditorCommands(services);
    addNoodlesCommands(services, browsers);
    toolbars?.addFactory<NotebookPanel>(
      'Notebook',
      'cellType',
      (panel) => new CellTypeSelector(panel, services),
    );
    const { operators, fieldEditors, layouts } = services.extensions;
    return {
      registerOperators: (added) => operators.add(added),
      registerFieldEditors: (added) => fieldEditors.add(added),
      registerLayouts: (added) => layouts.add(added),
    };
  },
};

// JupyterLab lists a settings schema only when a plugin bears its name.
const settingsPlugins = SETTINGS_SECTIONS.filter((id) => id !== plugin.id).map(
  (id): JupyterFrontEndPlugin<void> => ({
    id,
    description: 'A section of the settings for graph cells.',
    autoStart: true,
    activate: () => undefined,
  }),
);

export default [plugin, ...settingsPlugins];
