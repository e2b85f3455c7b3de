# How many pods a drain may take at once. The sweeper has no budget: it is one pod, and its work only waits.
# A pod that is not ready may always go, or an outage of the database would block every drain.
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: withstand-gateway
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: withstand, part: gateway}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: withstand-api
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: withstand, part: api}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: withstand-results
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: withstand, part: results}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: withstand-worker
spec:
  maxUnavailable: 25%
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: withstand, part: worker}
