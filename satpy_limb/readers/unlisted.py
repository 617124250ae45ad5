"""Two datasets that every reader of ATMS gives on request, and does not list.

One is the time of each scan. The other is the retrieval's stacked products: set up here on the swath, they are right
even if the Scene is resampled before its composites are made, as trollflow2 does.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import xarray as xr
from satpy.dataset.data_dict import DatasetDict
from satpy.dataset.dataid import DataID, DataQuery, minimal_default_keys_config
from satpy.readers.core.yaml_reader import FileYAMLReader

from satpy_limb.plugin.channels import CHANNEL_NAMES, GEOMETRY, NOISE_NAME, SCAN_TIME, ZENITH
from satpy_limb.retrieval.names import STACK
from satpy_limb.times import epoch_seconds

_IDS = {name: DataID(minimal_default_keys_config, name=name) for name in (STACK, SCAN_TIME)}


class WithUnlisted(FileYAMLReader):
    """A reader that adds them if its files hold ATMS's channels."""

    def get_dataset_key(self, key: Any, available_only: bool = False, **options: Any) -> Any:
        """Return the ID of a dataset."""
        name = key.get("name") if isinstance(key, DataID | DataQuery) else key
        if name in _IDS and set(CHANNEL_NAMES) <= set(self.available_dataset_names):
            return _IDS[name] if options.get("num_results", 1) == 1 else [_IDS[name]]
        return super().get_dataset_key(key, available_only, **options)

    def load(self, dataset_keys: Iterable[Any], previous_datasets: Any = None, **options: Any) -> DatasetDict:
        """Load datasets."""
        keys = list(dataset_keys)
        datasets = super().load([key for key in keys if key not in _IDS.values()], previous_datasets, **options)
        if _IDS[SCAN_TIME] in keys:
            datasets[_IDS[SCAN_TIME]] = self._scan_times()
        if _IDS[STACK] in keys:
            from satpy_limb.plugin.retrieval import stacked_products

            others = set(self.available_dataset_names) & {*GEOMETRY, ZENITH, NOISE_NAME}
            inputs = {key["name"]: one for key, one in super().load([*CHANNEL_NAMES, *others], **options).items()}
            if set(CHANNEL_NAMES) <= inputs.keys():
                datasets[_IDS[STACK]] = stacked_products([inputs[name] for name in CHANNEL_NAMES], inputs)
        return datasets

    def _scan_times(self) -> xr.DataArray:
        key, parts = self.get_dataset_key(CHANNEL_NAMES[0]), []
        for file in self._get_file_handlers(key):
            if (channel := file.get_dataset(key, dict(self.all_ids[key]))) is not None:
                first, last = (epoch_seconds(time) for time in (file.start_time, file.end_time))
                parts.append(getattr(file, "scan_seconds", np.linspace(first, last, len(channel), endpoint=False)))
        attrs = {"name": SCAN_TIME, "units": "seconds since 1970-01-01", "sensor": "atms"}
        return xr.DataArray(np.concatenate(parts or [[]]), dims="y", attrs=attrs)
