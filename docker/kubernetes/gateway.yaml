# Point your Ingress or load balancer, with its TLS, at this Service.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: withstand-gateway
spec:
  replicas: 2
  selector:
    matchLabels: {app: withstand, part: gateway}
  template:
    metadata:
      labels: {app: withstand, part: gateway}
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 60
      securityContext: {runAsNonRoot: true, runAsUser: 101, seccompProfile: {type: RuntimeDefault}}
      volumes: [{name: templates, configMap: {name: withstand-gateway}}]
      containers:
        - name: gateway
          image: docker.io/nginxinc/nginx-unprivileged:1.28-alpine
          env:
            - name: NAMESPACE
              valueFrom: {fieldRef: {fieldPath: metadata.namespace}}
            - {name: GATEWAY_ADDRESS, value: "0.0.0.0:8080"}
            # Whole names: nginx's resolver knows no search domains.
            - {name: API_ADDRESS, value: "withstand-api.$(NAMESPACE).svc.cluster.local:8000"}
            - {name: RESULTS_ADDRESS, value: "withstand-results.$(NAMESPACE).svc.cluster.local:8000"}
            - {name: RESOLVER, value: kube-dns.kube-system.svc.cluster.local}
            - name: CORS_ORIGINS
              valueFrom: {configMapKeyRef: {name: withstand-settings, key: WITHSTAND_CORS_ORIGINS}}
            - name: MAX_REQUEST_MB
              valueFrom: {configMapKeyRef: {name: withstand-settings, key: WITHSTAND_MAX_REQUEST_MB}}
            - name: MAX_UPLOAD_MB
              valueFrom: {configMapKeyRef: {name: withstand-settings, key: WITHSTAND_MAX_UPLOAD_MB}}
          volumeMounts: [{name: templates, mountPath: /etc/nginx/templates, readOnly: true}]
          securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
          resources:
            requests: {cpu: 100m, memory: 64Mi}
            limits: {memory: 256Mi}
          ports: [{name: http, containerPort: 8080}]
          # Not through to the services: while they are away, the gateway is what answers 503.
          readinessProbe: {tcpSocket: {port: http}}
          # Time for the Service to stop sending requests here.
          lifecycle:
            preStop: {exec: {command: [sleep, "5"]}}
---
apiVersion: v1
kind: Service
metadata:
  name: withstand-gateway
spec:
  selector: {app: withstand, part: gateway}
  ports: [{name: http, port: 80, targetPort: http}]
